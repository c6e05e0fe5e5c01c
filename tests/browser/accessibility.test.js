import assert from "node:assert/strict";

import axe from "axe-core";

import { example, linkTo, scenario, shows } from "./support.js";

async function assertAccessible(page, where) {
  const { violations } = await page.evaluate(`${axe.source}; axe.run()`);
  const serious = violations.filter(
    ({ impact }) => impact === "serious" || impact === "critical",
  );
  assert.deepEqual(
    serious.map(
      ({ id, nodes }) =>
        `${where}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`,
    ),
    [],
  );
}

for (const colorScheme of ["light", "dark"]) {
  scenario(
    `axe finds nothing serious in the ${colorScheme} theme`,
    { colorScheme, hash: linkTo(example("forgotten-v.c"), "&step=12") },
    async (ui) => {
      await ui.clickToken("cubes");
      for (const tab of [
        "Origin",
        "Call stack",
        "Call tree",
        "Profile",
        "Macros",
        "Breakpoints",
      ]) {
        await ui.tab(tab);
        await shows(ui.panel, /main.c|steps|Name a macro/);
        await assertAccessible(ui.page, tab);
      }
      for (const name of ["Options", "Files", "Show", "Keyboard shortcuts"]) {
        await ui.click(name);
        await assertAccessible(ui.page, name);
        await ui.page.keyboard.press("Escape");
      }
      for (const [title, result] of [
        ["Conditionals", /typedef/],
        ["The same recursion, blocked", /X\(ID\)/],
        ["A derivation tree", /tag_a/],
      ]) {
        await ui.named("combobox", "Examples").selectOption(title);
        await shows(ui.result, result);
        await ui.slider.fill("5");
        await shows(ui.step, /step 5 of/);
        await assertAccessible(ui.page, title);
      }
    },
  );

  scenario(
    `axe finds nothing serious in the parts that load on demand, in the ${colorScheme} theme`,
    { colorScheme },
    async (ui) => {
      for (const [title, part] of [
        ["A notebook of trees and macros", ".cell .cm-editor:visible"],
        ["Explore a tree and a pattern", ".drawing"],
        ["repeat and unless", ".chip"],
      ]) {
        await ui.named("combobox", "Examples").selectOption(title);
        await ui.page.locator(part).first().waitFor();
        await assertAccessible(ui.page, title);
      }
      for (const [name, part] of [
        ["Share", "dialog a"],
        ["My work", "dialog li"],
        ["Lessons", ".example"],
        ["Present", ".stage"],
      ]) {
        await ui.click(name);
        await ui.page.locator(part).first().waitFor();
        await assertAccessible(ui.page, name);
        await ui.page.keyboard.press("Escape");
      }
    },
  );
}

scenario(
  "the theme can be switched, and is remembered",
  { colorScheme: "light" },
  async ({ page, click }) => {
    await click("Switch between light and dark");
    await page.reload();
    await page.locator(".rule").waitFor();
    assert.equal(
      await page.evaluate(
        () => getComputedStyle(document.body).backgroundColor,
      ),
      "rgb(21, 24, 29)",
    );
  },
);
