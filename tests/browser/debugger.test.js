import assert from "node:assert/strict";

import { eventually, example, linkTo, scenario, shows } from "./support.js";

const opening = (name) => ({ hash: linkTo(example(name)) });
const selection = (page) => page.evaluate(() => getSelection().toString());

scenario(
  "task: find the metafunction that forgot v(...), five calls deep",
  opening("forgotten-v.c"),
  async (ui) => {
    await ui.click("Go to the first error");
    await shows(ui.highlightedLine, "#define area_IMPL(r) r * r");
    await shows(
      ui.panel,
      /running area .*running volume .*running entry .*running row .*running table /,
    );
    await shows(
      ui.problems,
      /area_IMPL must expand to terms; wrap it in v\(\.\.\.\)/,
    );
  },
);

scenario(
  "task: find why a two-level paste did not expand",
  opening("paste.c"),
  async (ui) => {
    await ui.clickToken("api_vVERSION");
    await shows(
      ui.panel,
      /^Why was this not expanded\? VERSION is a macro, but as an operand of ## in PASTE it is not expanded/,
    );
    await ui.click("Show the step");
    await shows(ui.rule, "paste");
    await shows(ui.highlightedLine, "#define PASTE(a, b) a##b");
  },
);

scenario(
  "task: find which metafunction eats the step budget",
  opening("budget.c"),
  async (ui) => {
    await shows(ui.page.locator(".budget"), /\/ 17,391 \(estimate\)/);
    await ui.tab("Profile");
    await shows(ui.panel.locator("tbody th").first(), "fib");
    await ui.panel.locator(".flame", { hasText: "fib" }).first().click();
    await shows(ui.step, /expands fib_IMPL\(0\)/);
  },
);

scenario(
  "task: trace a field of a generated struct back to its argument",
  opening("record.c"),
  async (ui) => {
    await ui.clickToken("m_mass");
    await shows(ui.panel, /## pastes m_ and mass into m_mass/);
    await ui.panel
      .locator("li", { hasText: "mass is written here" })
      .getByRole("button")
      .click();
    await eventually(async () =>
      assert.equal(await selection(ui.page), "mass"),
    );
  },
);

scenario(
  "a machine step opens to the preprocessor steps of its _IMPL",
  {},
  async (ui) => {
    await ui.slider.fill("4");
    await ui.click("Open the preprocessor steps");
    await shows(
      ui.step,
      /^invoke Preprocessor.*X_IMPL is followed by.*Arguments op CALL_X/,
    );
    await ui.click("Step out");
    await shows(ui.step, /^args Metalang99 machine.*To call CALL_X/);
  },
);

scenario(
  "opening a library call shows the library's source",
  opening("lists.c"),
  async (ui) => {
    await ui.named("searchbox", "Search the steps").fill("ML99_listMap_IMPL(");
    await ui.page.keyboard.press("Enter");
    await shows(ui.step, /expands ML99_listMap_IMPL/);
    await ui.click("Open this call");
    await shows(ui.highlightedLine, /ML99_callUneval\(ML99_PRIV_DISPATCH/);
    await ui.page.getByText("read-only").waitFor();
  },
);

scenario(
  "breakpoints on a line and on a name work in both directions",
  opening("x-macros.c"),
  async (ui) => {
    await ui.page
      .locator(".cm-lineNumbers")
      .getByText("5", { exact: true })
      .click();
    await ui.click("Continue");
    await shows(ui.step, /AS_CASE is followed by.*Arguments id DEBUG/);
    await ui.click("Continue");
    await shows(ui.step, /Arguments id INFO/);
    await ui.tab("Breakpoints");
    await ui.named("textbox", "Macro to break on").fill("AS_CONSTANT");
    await ui.click("Add");
    await ui.click("Reverse continue");
    await ui.click("Reverse continue");
    await shows(ui.step, /AS_CONSTANT is followed by.*Arguments id FATAL/);
    await ui.source.press("ControlOrMeta+Home");
    await ui.page.keyboard.press("Enter");
    await shows(ui.panel, /main.c:6/);
  },
);

scenario(
  "a macro can be hidden, and the trace narrowed to the cursor",
  opening("paste.c"),
  async (ui) => {
    await shows(ui.counter, "1 / 28");
    await ui.click("Hide PASTE");
    await shows(ui.step, /PASTE is expanded in full.*After int api_vVERSION;/);
    await ui.source.getByText("const").last().click();
    await ui.page.keyboard.press("End");
    for (const key of Array("ED(VERSION);".length).fill("ArrowLeft"))
      await ui.page.keyboard.press(key);
    await ui.page.keyboard.press("ControlOrMeta+Enter");
    await shows(ui.counter, "1 / 10");
    await ui.click("Trace everything");
    await shows(ui.counter, "13 / 22");
  },
);

scenario(
  "the call tree and the macro table follow the step",
  { hash: linkTo(example("blue-paint.c"), "&step=4") },
  async (ui) => {
    await ui.tab("Call tree");
    await shows(ui.panel, "X(CALL_X) 8 steps CALL_X(123) 5 steps");
    await ui.click("Calls of X(CALL_X)");
    await shows(ui.panel, "X(CALL_X) 8 steps");
    await ui.tab("Macros");
    await shows(ui.panel, /X\(op\) op\(123\) disabled/);
    await ui.click("First step");
    await shows(ui.panel, /X\(op\) op\(123\) main.c:3$/);
  },
);

scenario(
  "skipped branches are dimmed, with their verdicts",
  opening("conditionals.c"),
  async ({ page }) => {
    await shows(
      page.locator(".branch-verdict").first(),
      "The condition 32 >= 64 is 0, so this branch is skipped.",
    );
    assert.equal(
      (await page.locator(".skipped").allTextContents()).join("|"),
      "typedef unsigned long word;|typedef unsigned word;",
    );
  },
);

scenario(
  "the editor describes, completes and finds macros",
  opening("lists.c"),
  async ({ page, source, named }) => {
    await source.getByText("ML99_list", { exact: true }).hover();
    await shows(
      page.locator(".macro-card"),
      /#define ML99_list\(\.\.\.\) ML99_call.*The list of the arguments.*Here it expands to \(0args, ML99_list/,
    );
    await source.getByText("ML99_mul", { exact: true }).click();
    await page.keyboard.press("F12");
    await eventually(async () =>
      assert.match(await selection(page), /^ML99_mul\(x, y\)/),
    );
    await named("tab", "main.c").click();
    await source.press("ControlOrMeta+End");
    await page.keyboard.type("ML99_listRev");
    await page
      .getByRole("option", { name: /ML99_listReverse\b/ })
      .first()
      .click();
    await page.keyboard.type(" ABO");
    await page.getByRole("option", { name: "ABOVE_4" }).click();
    await shows(source, /ML99_listReverse ABOVE_4$/);
  },
);

scenario(
  "a token's origin is reached by keyboard alone",
  opening("blue-paint.c"),
  async ({ page, result, panel }) => {
    await shows(result, "X(ID)");
    await result.focus();
    for (const key of ["Enter", "ArrowRight", "ArrowRight", "Enter"])
      await page.keyboard.press(key);
    await shows(
      panel,
      /ID is a function-like macro and needs a \(, but \) follows it/,
    );
    await page.keyboard.press("Escape");
    await page.keyboard.press("ArrowRight");
    await shows(
      page.locator("[aria-live=polite][aria-atomic]"),
      /^Step 2 of 8, substitute\./,
    );
    await page.keyboard.press("?");
    await shows(page.getByRole("dialog"), /Keyboard shortcuts.*Step over/);
  },
);
