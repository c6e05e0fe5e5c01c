import assert from "node:assert/strict";

import {
  downloaded,
  eventually,
  linkTo,
  notebook,
  scenario,
  shows,
} from "./support.js";

scenario(
  "a MetaC link runs its cells as they are typed",
  { hash: linkTo("`{hello world}", "", "metac") },
  async ({ result, type, problems }) => {
    await shows(result, "hello world");
    await type(
      "expptr friend[0] = `{Ada};\n`{My friend ${friend[0]}}\nint_exp(sizeof(long))",
    );
    await shows(result, "done My friend Ada");
    await shows(problems, /needs real C.*macrolens serve/);
  },
);

scenario(
  "the example notebook runs with no service, and a macro can be stepped",
  {},
  async (playground) => {
    const { named, click, page, step } = playground;
    await named("combobox", "Examples").selectOption(
      "A notebook of trees and macros",
    );
    await click("Run all");
    const outputs = page.locator(".cell-output:not(:empty)");
    await shows(outputs.nth(9), "`{Ginger the cat meets$guest}");
    const texts = await outputs.allInnerTexts();
    assert.deepEqual(
      [...texts.slice(0, 4), texts[8]],
      [
        "hello world",
        "done",
        "Ginger the cat has 9 lives",
        "1",
        "knock knock knock done",
      ],
    );
    assert.match(
      texts[7],
      /^for\(int (_geni\d+)=0;\1<3;\1\+\+\)\{knock\(\);\}$/,
    );
    await notebook(playground).cell(13).click();
    await named("button", "Show its steps").click();
    await shows(step, /macroexpand/);
    await click("Next step");
    await shows(step, /invoke.*The head of this form is repeat/);
  },
);

scenario(
  "Jupyter's keys, run numbers, the edited mark and restart",
  { hash: linkTo("", "", "metac") },
  async (playground) => {
    const { page, click } = playground;
    const { cell, run } = notebook(playground);
    await click("Notebook");
    await run(1, "int n[0] = 6;");
    await run(2, "int_exp(n[0] * 7)");
    await shows(cell(2), "[2] int_exp(n[0] * 7) 42");
    await cell(2).getByRole("textbox").fill("int_exp(++n[0])");
    await shows(cell(2), /^\[2\] edited/);
    await page.keyboard.press("Control+Enter");
    await shows(cell(2), "[3] int_exp(++n[0]) 7");
    for (const key of ["Escape", "a", "m", "Enter"])
      await page.keyboard.press(key);
    await page.keyboard.insertText(
      "# Title <img src=x onerror=alert(1)> [a](javascript:alert(1))",
    );
    await page.keyboard.press("Shift+Enter");
    await shows(
      cell(2).getByRole("heading"),
      "Title <img src=x onerror=alert(1)> a",
    );
    assert.equal(await cell(2).locator("img, a[href]").count(), 0);
    for (const key of ["d", "d", "z", "0", "0", "Control+Enter"])
      await page.keyboard.press(key);
    await shows(
      cell(3),
      /^\[1\] int_exp\(\+\+n\[0\]\) this cell needs real C: it uses n/,
    );
    await click("Run up to here");
    await shows(cell(3), "[3] int_exp(++n[0]) 7");
    await click("Clear results");
    await shows(cell(3), "[ ] int_exp(++n[0])");
  },
);

scenario(
  "a cell that needs C leaves no half-done work",
  { hash: linkTo("", "", "metac") },
  async (playground) => {
    const { cell, run } = notebook(playground);
    await playground.click("Notebook");
    await run(1, "int n[0] = 1;");
    await run(2, "{n[0] = 2147483647; n[0]++;}");
    await shows(cell(2), /needs real C.*make run/);
    await run(3, "int_exp(n[0])");
    await shows(cell(3).getByRole("status"), "1");
  },
);

scenario(
  "a .mc file is saved as it was opened, with new results",
  {},
  async (playground) => {
    const { page } = playground;
    const text =
      '/** ====\n  Notes **/\n\nint_exp(6 * 9)   // why\n/** 4: 54 **/\n\n\n`{"é"}\n';
    const saved = () => downloaded(playground, "Save as .mc");
    await page.locator("input[multiple]").setInputFiles({
      name: "notes.mc",
      mimeType: "text/plain",
      buffer: Buffer.from(text),
    });
    const { cell } = notebook(playground);
    await shows(cell(2), "[4] int_exp(6 * 9) // why 54");
    assert.equal(await saved(), text);
    await cell(3).getByRole("textbox").press("Control+Enter");
    await shows(cell(3).getByRole("status"), '"é"');
    assert.equal(await saved(), `${text}/** 1: "é" **/\n\n`);
  },
);

scenario(
  "the explorer draws a tree, colours a match and fills a template",
  { hash: linkTo("a * b + c", "", "metac") },
  async ({ page, click, named, step, rule }) => {
    await click("Explorer");
    const text = named("group", "The text in phantom brackets");
    await shows(text, "⟨⟨⟨⟨a *⟩ b⟩ +⟩ c⟩");
    await text.getByText("b", { exact: true }).hover();
    await eventually(async () =>
      assert.equal(await page.locator("g.pointed").textContent(), "b"),
    );
    await named("slider", "Step").fill("3");
    await shows(step, /level 8\) binds tighter/);
    await named("textbox", "Pattern").fill("$x - $y");
    await shows(text.locator(".mismatch"), "+");
    await shows(
      page.locator(".failure"),
      /wants the connective - where the subject has the connective \+/,
    );
    await named("textbox", "Pattern").fill("$x + $y");
    await shows(text.locator(".bound-0"), "⟨⟨a *⟩ b⟩");
    await named("textbox", "Template").fill("`{`{$y - \\$x}}");
    await shows(
      named("list", "Backquote levels"),
      "level 1 `{c-$x} level 2 c-a*b",
    );
    await click("Last step");
    await click("Previous step");
    await shows(rule, "insert");
  },
);

scenario(
  "one worker runs the cells and shows any one's steps",
  { hash: linkTo("", "", "metac") },
  async (ui) => {
    const { cell, run } = notebook(ui);
    await ui.click("Notebook");
    await run(1, "int n[0] = 6;");
    await run(2, "int_exp(++n[0])");
    await run(3, "int_exp(++n[0] * 10)");
    await shows(cell(3).getByRole("status"), "80");
    await cell(2).click();
    await ui.click("Show its steps");
    await shows(ui.step, /int_exp\(\+\+n\[0\]\)/);
    await ui.click("Last step");
    await shows(ui.step, /This is the cell's value.* 7$/);
    assert.equal(ui.page.workers().length, 1);
  },
);

scenario(
  "a moved or deleted cell keeps its text, its undo and its place in the file",
  { hash: linkTo("`{a}\n\n`{b}\n", "", "metac") },
  async (ui) => {
    const { cell } = notebook(ui);
    await ui.click("Notebook");
    await cell(1).getByRole("textbox").fill("`{c}");
    await ui.click("Move down");
    await ui.click("Delete the cell");
    await shows(ui.page.locator(".cells"), "[ ] `{b}");
    await ui.page.keyboard.press("z");
    await shows(ui.page.locator(".cells"), "[ ] `{b} [ ] `{c}");
    await cell(2).getByRole("textbox").press("ControlOrMeta+z");
    await ui.click("Text");
    await shows(ui.result, "b a");
  },
);

scenario(
  "the explorer draws a tree that is hundreds deep",
  { hash: linkTo(`${"(".repeat(790)}x${")".repeat(790)}`, "", "metac") },
  async ({ click, page }) => {
    await click("Explorer");
    await eventually(async () =>
      assert.equal(await page.locator(".drawing g").count(), 791),
    );
  },
);
