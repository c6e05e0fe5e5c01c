// Findings, their fixes and the ladder, on the page and in embedded examples.
import assert from "node:assert/strict";

import { eventually, linkTo, scenario, shows } from "./support.js";

const TORN = "#define AREA(r) 3 * r * r\nint a = AREA(1 + 1);";

scenario(
  "a finding appears as one types, leads to its step, and goes with one click",
  {},
  async ({ type, problems, click, step, result, source, page }) => {
    await type(`#define ONE 1\nint one = ONE;\n${TORN}`);
    await shows(
      problems,
      /1 \+ 1 of AREA is torn apart.*which is 5 and not 12/,
    );
    await page.locator(".cm-lintRange-warning").waitFor();
    await click("Show the step");
    await shows(step, /AREA is followed by \(/);
    await click("Put the parameters of AREA in parentheses");
    await shows(result, /3 \* \(1 \+ 1\) \* \(1 \+ 1\);$/);
    await problems.waitFor({ state: "detached" });
    await source.press("ControlOrMeta+z");
    await shows(problems, /torn apart/);
  },
);

scenario(
  "a misspelt name in an error is mended, and the error's code leads to the manual",
  {
    hash: linkTo(
      "#include <metalang99.h>\nML99_EVAL(ML99_listLength(ML99_list(v(a, b))))",
    ),
  },
  async ({ named, click, result, page }) => {
    const [manual] = await Promise.all([
      page.context().waitForEvent("page"),
      named("link", "unknown-metafunction").click(),
    ]);
    await shows(manual.locator(":target"), /^unknown-metafunction/);
    await click("Write ML99_listLen");
    await shows(result, "2");
  },
);

scenario(
  "a finding shows the user's text as text",
  { hash: linkTo('#define F(x) x * 2\nint a = F("<b>c</b>" + 1);') },
  async ({ problems }) => {
    await shows(problems, /"<b>c<\/b>" \+ 1/);
    assert.equal(await problems.locator("b").count(), 0);
  },
);

scenario(
  "without the full build there are no findings, but the result stands",
  { allowsService: true },
  async ({ page, type, result, counter, click }) => {
    let refusals = 0;
    await page.route(/engine_loader\.js/, (route) => {
      refusals++;
      return route.abort();
    });
    await type(TORN);
    await eventually(() => assert.ok(refusals > 0));
    await shows(result, "int a = 3 * 1 + 1 * 1 + 1;");
    await eventually(async () => {
      await click("Next step");
      await shows(counter, /^[23] \/ 3$/, 1);
    });
  },
);

scenario(
  "results come while the full build loads, and findings once it has",
  {},
  async ({ page, type, result, problems }) => {
    const held = [];
    await page.route(/engine_loader\.js/, (route) => held.push(route));
    await type("first");
    await eventually(() => assert.equal(held.length, 1));
    await type(TORN);
    await shows(result, "int a = 3 * 1 + 1 * 1 + 1;");
    await held[0].continue();
    await shows(problems, /torn apart/);
    assert.equal(held.length, 1);
  },
);

scenario(
  "a call's levels are shown, and an inner call opens in place",
  {
    hash: linkTo(
      "#define ADD(a, b) (a + b)\n#define ONE 1\n#define TWICE(x) ADD(x, x)\nint n = TWICE(ADD(ONE, 2));",
    ),
  },
  async ({ tab, panel, click }) => {
    await tab("Levels");
    const levels = panel.getByRole("listitem");
    await shows(levels.nth(1), "Level 1 ADD((1 + 2), (1 + 2))");
    await shows(levels.nth(2), "Level 2 ((1 + 2) + (1 + 2))");
    await levels.first().getByRole("button", { name: "ONE" }).click();
    await shows(levels.first(), "As written TWICE(ADD(1, 2)) Close");
    await levels.first().getByRole("button", { name: "ADD" }).click();
    await shows(levels.first(), "As written TWICE((1 + 2)) Close");
    await click("Close");
    await shows(levels.first(), "As written TWICE(ADD(ONE, 2))");
  },
);

scenario(
  "an embedded example has findings and fixes too",
  {},
  async ({ page, siteUrl }) => {
    await page.goto(
      `${siteUrl}embed.html${linkTo(`#define A 1\nA;\n${TORN}`)}`,
    );
    const example = page.locator("macrolens-example");
    const finding = example.locator("[data-code=precedence]");
    await finding.getByRole("button", { name: "Show the step" }).click();
    await shows(example.locator(".step"), /AREA is followed by/);
    await finding.getByRole("button", { name: /parentheses/ }).click();
    await shows(example.locator(".result"), /3 \* \(1 \+ 1\) \* \(1 \+ 1\);$/);
    await finding.waitFor({ state: "detached" });
    await example.getByRole("textbox").fill(TORN);
    await finding.waitFor();
  },
);
