import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { brotliCompressSync } from "node:zlib";

import {
  eventually,
  example,
  linkTo,
  oldLinkTo,
  scenario,
  shows,
} from "./support.js";

scenario(
  "the first page is the worked example, in its printed steps",
  {},
  async ({ result, rule, counter, click, step, highlightedLine }) => {
    await shows(result, "123");
    const rules =
      "start args v end args v end args v end args v end v end".split(" ");
    for (const [index, name] of rules.entries()) {
      await shows(step, new RegExp(`step ${index + 1} of 15`));
      await shows(rule, name);
      await click("Next step");
    }
    await shows(counter, "15 / 15");
    await click("Previous step");
    await shows(
      step,
      /Before K halt F fspace A \(\) C v\(123\) After K halt F fspace A 123 C \(\)/,
    );
    await shows(step.locator(".before mark"), "v(123)");
    await shows(step.locator(".after mark").first(), "123");
    await shows(highlightedLine, "#define ID_IMPL(x) v(x)");
  },
);

scenario(
  "the first load is at most 800 KB of brotli",
  {},
  async ({ result, page, requests, siteUrl }) => {
    await shows(result, "123");
    await page.waitForLoadState("networkidle");
    const files = new Set(
      requests
        .filter((url) => url.startsWith(siteUrl))
        .map((url) => url.slice(siteUrl.length) || "index.html"),
    );
    assert.ok(
      [...files].some((file) => file.endsWith("worker_bg.wasm")),
      "the worker's requests are counted",
    );
    const bytes = [...files].reduce(
      (sum, file) =>
        sum + brotliCompressSync(readFileSync(`dist/${file}`)).length,
      0,
    );
    console.log(`first load: ${bytes} bytes of brotli`);
    assert.ok(bytes <= 800_000);
  },
);

scenario(
  "keys, the timeline and play all move the step",
  {},
  async ({ page, counter, slider, click, named }) => {
    for (const [key, position] of [
      ["ArrowRight", 2],
      ["End", 15],
      ["ArrowLeft", 14],
      ["Home", 1],
      ["F7", 2],
      ["Shift+ArrowRight", 15],
    ]) {
      await page.keyboard.press(key);
      await shows(counter, `${position} / 15`);
    }
    await slider.fill("7");
    await shows(counter, "7 / 15");
    await slider.press("ArrowRight");
    await shows(counter, "8 / 15");
    await slider.fill("12");
    await click("Play");
    await named("button", "Pause").waitFor();
    await shows(counter, "15 / 15");
    await named("button", "Play").waitFor();
  },
);

scenario(
  "the plain version stops at X(ID) and says why",
  { hash: linkTo(example("blue-paint.c"), "&step=5") },
  async ({ result, step, slider }) => {
    await shows(result, "X(ID)");
    await shows(
      step,
      /X turns up inside the expansion of X itself.* painted blue/,
    );
    await shows(step.locator(".after .painted"), "X");
    await shows(result.locator(".painted"), "X");
    assert.equal(await slider.inputValue(), "5");
    await slider.fill("1");
    await shows(step, /Arguments op CALL_X/);
  },
);

scenario(
  "the result follows typing, and an error is marked in place",
  {},
  async ({ page, type, result, problems, counter }) => {
    await type("#define TWICE(x) x x\n/* 😀 */ TWICE(1");
    await shows(
      problems,
      /unterminated argument list invoking macro TWICE main.c:2/,
    );
    await shows(page.locator(".cm-lintRange-error"), "TWICE");
    await page.keyboard.type("2)");
    await shows(result, "12 12");
    await shows(counter, "1 / 3");
    assert.equal(await problems.count(), 0);
  },
);

scenario(
  "every example runs, and undo brings back what it replaced",
  {},
  async ({ named, problems, source, type, result, page }) => {
    const menu = named("combobox", "Examples");
    for (const title of (
      await menu.locator("optgroup option").allTextContents()
    ).filter((title) => !/no end|notebook|Explore/.test(title))) {
      await type("int mine;");
      await shows(result, "int mine;");
      await menu.selectOption(title);
      await shows(result, /^(?!int mine)./);
      await eventually(async () =>
        assert.equal(
          await problems.count(),
          Number(/forgotten|budget|blocked/.test(title)),
          title,
        ),
      );
      if (/derivation/.test(title))
        await shows(
          page.locator(".derivation"),
          /v\(a\) → a .*macro-call call\(TAG, v\(a\)\) → tag_a/,
        );
    }
    await source.press("ControlOrMeta+z");
    await shows(result, "int mine;");
  },
);

scenario(
  "an endless program can be stopped, edited away, or left to hit its limit",
  { hash: linkTo("x") },
  async (ui) => {
    await ui.type(example("endless.c"));
    await ui.click("Stop");
    await ui.named("button", "Run again").waitFor();
    await ui.click("Next step");
    await shows(ui.rule, "args");
    await ui.click("Run again");
    await ui.named("button", "Stop").waitFor();
    await ui.type("done");
    await shows(ui.result, "done");
    await ui.type(example("endless.c"));
    await shows(
      ui.problems,
      /the limit of 10,000,000 machine steps in one evaluation was reached in count/,
      180,
    );
    await ui.click("Go to the first error");
    await shows(ui.rule, "error");
    await ui.click("Previous step");
    await shows(ui.step, /Metalang99 machine/);
  },
);

scenario(
  "a long result draws only the lines in view",
  { hash: linkTo("x") },
  async ({ type, result }) => {
    const levels = [1, 2, 3, 4, 5, 6]
      .map((level) => `#define L${level} ${`L${level - 1} `.repeat(10)}\n`)
      .join("");
    await type(`#define L0 __COUNTER__;\n${levels}L6`);
    await shows(result, /^0; 1; 2; /, 120);
    await result.evaluate((pane) => pane.scrollTo(0, pane.scrollHeight));
    await shows(result, /999998; 999999;$/);
    const [pane, last] = [
      await result.boundingBox(),
      await result.getByText("999999").boundingBox(),
    ];
    assert.ok(
      last.y > pane.y && last.y < pane.y + pane.height,
      "the last line is in view",
    );
    assert.ok((await result.locator("span").count()) < 1000);
  },
);

/** Has the page's worker die when it gets a request of this name. */
const dieAt = (page, request) =>
  page
    .workers()
    .at(-1)
    .evaluate((request) => {
      const answer = globalThis.onmessage;
      globalThis.onmessage = (event) =>
        event.data[0] === request ? JSON.parse("{") : answer(event);
    }, request);

// Whether the user is told depends on the moment: a step that was only asked for ahead is no loss.
scenario(
  "stepping goes on after a worker has died at any moment",
  {},
  async ({ page, faults, slider, counter }) => {
    const worker = page.workers().at(-1);
    await Promise.all([
      worker.waitForEvent("close"),
      worker.evaluate(() => void setTimeout(() => JSON.parse("{"))),
    ]);
    // A move is dropped while the run is being made again.
    await eventually(async () => {
      await slider.press("End");
      await shows(counter, "15 / 15", 1);
    });
    faults.length = 0;
  },
);

scenario(
  "a worker that dies is replaced, and the text stays",
  {},
  async ({ page, source, type, result, faults, click, tab, rule }) => {
    await dieAt(page, "get_macros");
    await tab("Macros");
    await shows(page.locator(".notice"), /has been restarted/);
    await page.locator('[data-run="2"]').waitFor();
    await click("Next step");
    await shows(rule, "args");
    await dieAt(page, "get_profile");
    await tab("Profile");
    await shows(page.locator(".notice"), /The engine could not finish/);
    await shows(source, /ML99_EVAL/);
    await type("#define A 1\nA");
    await shows(result, "1");
    faults.length = 0;
  },
);

scenario(
  "markup in a link stays text",
  {
    hash: linkTo(
      '#define A "<img src=x onerror=alert(1)>"\nA\n#error <b>`<i>`',
    ),
  },
  async (ui) => {
    await shows(ui.result, '"<img src=x onerror=alert(1)>"');
    await shows(ui.problems, /#error <b><i>/);
    assert.equal(
      await ui.page
        .locator("#app :is(b, i, img:not(.cm-widgetBuffer))")
        .count(),
      0,
    );
    await ui.page.evaluate(() => (location.hash = "#lang=cobol&code=x"));
    await shows(ui.page.locator(".notice"), /“cobol”/);
  },
);

const permissions = ["clipboard-read", "clipboard-write"];
scenario(
  "the result is formatted or raw, and can be copied and downloaded",
  { hash: linkTo("struct s{int a;};"), permissions },
  async ({ page, click, result }) => {
    await click("Copy the result");
    await eventually(async () =>
      assert.equal(
        await page.evaluate(() => navigator.clipboard.readText()),
        "struct s {\n    int a;\n};\n",
      ),
    );
    await click("Raw");
    await shows(result, "struct s{int a;};");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      click("Download the result"),
    ]);
    assert.equal(
      readFileSync(await download.path(), "utf8"),
      "struct s{int a;};\n",
    );
  },
);

scenario(
  "options change the run",
  { hash: linkTo("#define A B\n#define B LEVEL\n__STDC_VERSION__ A") },
  async ({ page, click, result, problems }) => {
    await click("Options");
    await page.getByLabel("C standard").selectOption("c99");
    await page.getByLabel("Macros to predefine").fill("LEVEL=2");
    await shows(result, "199901L 2");
    await page.getByLabel("expansions").fill("2");
    await page.keyboard.press("Enter");
    await shows(problems, /the limit of 2 macro expansions/);
  },
);

scenario(
  "another language brings its own example, but keeps what was typed",
  {},
  async ({ named, source, type, result, tab }) => {
    await named("combobox", "Language").selectOption("Syntax macros");
    await shows(source, /syntax <stm> repeat/);
    await type("`{mine}");
    await named("combobox", "Language").selectOption("MetaC");
    await shows(result, "mine");
    await tab("main.mc");
  },
);

scenario(
  "the panes are resized by pointer and keys, and stay so",
  {},
  async ({ page, named, counter }) => {
    const width = async () =>
      Math.round((await page.locator(".code-pane").boundingBox()).width);
    const divider = named("separator", "Width of the code");
    await divider.hover({ position: { x: 1, y: 200 } });
    await page.mouse.down();
    await page.mouse.move(408, 300);
    await page.mouse.up();
    assert.equal(await width(), 408);
    await divider.press("ArrowRight");
    await shows(counter, "1 / 15");
    await page.reload();
    await eventually(async () => assert.equal(await width(), 476));
  },
);

scenario(
  "on a phone the panes are tabs and nothing sticks out",
  { viewport: { width: 360, height: 700 }, hasTouch: true },
  async (ui) => {
    await shows(ui.result, "123");
    await ui.tab("Step");
    await ui.click("Next step");
    await shows(ui.rule, "args");
    const overflowing = () =>
      [
        ...document.querySelectorAll(".top-bar > *, .transport button, .card"),
      ].filter((each) => each.getBoundingClientRect().right > innerWidth)
        .length;
    for (const width of [320, 360, 375, 645, 765, 900, 1065, 1265]) {
      await ui.page.setViewportSize({ width, height: 700 });
      assert.equal(await ui.page.evaluate(overflowing), 0, `${width} wide`);
    }
  },
);

scenario(
  "the first view lists the whole run, and a click goes to a step",
  {},
  async ({ panel, rule, counter, click }) => {
    await shows(
      panel,
      /^1 start ML99_EVAL.* 3 v v\(CALL_X\) 4 end CALL_X .* 15 end 123$/,
    );
    await panel.getByRole("button", { name: /^3 v/ }).click();
    await shows(rule, "v");
    await click("Next step");
    await shows(counter, "4 / 15");
    await shows(panel.locator("[aria-current=step]"), "4 end CALL_X");
  },
);

scenario(
  "the list follows the step through a long run, and draws only its neighbours",
  { hash: linkTo("x") },
  async ({ type, panel, slider, counter }) => {
    const levels = [1, 2, 3, 4, 5, 6].map(
      (level) => `#define L${level} ${`L${level - 1} `.repeat(10)}\n`,
    );
    await type(`#define L0\n${levels.join("")}L6`);
    await shows(counter, "1 / 2,222,222", 120);
    for (const position of [1_234_567, 2_222_222, 2]) {
      await slider.fill(String(position));
      const current = panel.locator("[aria-current=step]");
      await shows(current.locator(".position"), position.toLocaleString("en"));
      await eventually(async () => {
        const pane = await panel.boundingBox();
        const line = await current.boundingBox();
        assert.ok(
          line.y >= pane.y && line.y + line.height <= pane.y + pane.height + 1,
          `${position} is in view`,
        );
      });
      assert.ok((await panel.getByRole("button").count()) < 100);
    }
  },
);

scenario(
  "frames that do not change are drawn once, under the change",
  {},
  async ({ slider, step }) => {
    await slider.fill("3");
    await shows(
      step,
      /Before K unchanged, as below .*After K unchanged, as below .*Unchanged K fspace; \(\); X\(\?\) halt$/,
    );
    assert.equal(await step.locator(".frame").count(), 2);
  },
);

const fourNotes = ["stdio", "stdlib", "string", "math"]
  .map((name) => `#include <${name}.h>\n`)
  .join("");
scenario(
  "notes fold to one line with a count, and errors stay open",
  { hash: oldLinkTo(fourNotes) },
  async ({ problems, type }) => {
    await shows(problems, /^note: <stdio.h> is not here.* 4 notes$/);
    assert.ok((await problems.boundingBox()).height < 40);
    await type(`${fourNotes}#warning careful\n#error stop`);
    await shows(
      problems,
      /^error: #error stop .*warning: #warning careful 1 warning, 4 notes$/,
    );
    await problems.getByText("1 warning, 4 notes").click();
    await shows(problems, /<math.h> is not here/);
  },
);

scenario(
  "on a phone the Code tab shows the step too",
  { viewport: { width: 360, height: 700 }, hasTouch: true },
  async ({ page, click, source, rule }) => {
    await click("Next step");
    await click("Next step");
    const glance = page.getByTitle("Show the whole step");
    await shows(
      glance,
      /^v A v term needs no evaluation.* v\(CALL_X\) → CALL_X$/,
    );
    assert.ok((await glance.isVisible()) && (await source.isVisible()));
    await click("Last step");
    await page.setViewportSize({ width: 360, height: 560 });
    await page.getByRole("tab", { name: "Inspect" }).click();
    await eventually(async () => {
      const line = await page.locator("[aria-current=step]").boundingBox();
      assert.ok(
        line.y + line.height <= (await glance.boundingBox()).y + 1,
        "the list has scrolled to the step",
      );
    });
    await glance.click();
    await rule.waitFor();
  },
);

scenario(
  "a stopped run keeps its steps when the full engine takes over",
  { hash: linkTo("x") },
  async (ui) => {
    await ui.type(example("endless.c"));
    await ui.click("Stop");
    await ui.named("button", "Run again").waitFor();
    const shown = Number(await ui.slider.getAttribute("max")).toLocaleString(
      "en",
    );
    await ui.click("Share");
    await ui.named("textbox", "Link").waitFor();
    await ui.click("Close");
    await ui.click("Last step");
    await shows(ui.step, new RegExp(`step ${shown} of ${shown} `));
    assert.equal(ui.page.workers().length, 1);
  },
);
