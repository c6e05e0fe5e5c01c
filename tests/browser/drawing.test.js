// What keeps the next step quick, and must not change what it shows.
import assert from "node:assert/strict";

import { linkTo, scenario, shows } from "./support.js";

/** Counts the page's requests to its worker from now on, and can cut them off. */
async function watchWorker(page) {
  const watch = await page.evaluateHandle(() => {
    const watch = { names: [], isCutOff: false };
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message) {
      watch.names.push(message[0]);
      if (!watch.isCutOff) postMessage.call(this, message);
    };
    return watch;
  });
  return {
    names: async () => (await watch.jsonValue()).names,
    count: async (name) =>
      (await watch.jsonValue()).names.filter((sent) => sent === name).length,
    cutOff: () => watch.evaluate((watch) => (watch.isCutOff = true)),
  };
}

for (const [button, first, second] of [
  ["Next step", 8, 9],
  ["Previous step", 6, 5],
])
  scenario(
    `a second “${button}” has been asked for ahead`,
    {},
    async ({ page, slider, step, click }) => {
      await slider.fill("7");
      await shows(step, /step 7 of 15/);
      await click(button);
      await shows(step, new RegExp(`step ${first} of 15`));
      const worker = await watchWorker(page);
      // Requests are answered in order, so all earlier ones have been when this one is.
      await page.getByRole("tab", { name: "Macros" }).click();
      await shows(page.getByRole("tabpanel"), /X_IMPL/);
      await worker.cutOff();
      await click(button);
      await shows(step, new RegExp(`step ${second} of 15`));
    },
  );

scenario(
  "after an edit the result is asked for first, and once",
  { hash: linkTo("#define F(x) x * 2\nint a = F(1 + 1);") },
  async ({ page, source, result, problems }) => {
    // With a finding there, the worker has been replaced for the last time.
    await shows(problems, /torn apart/);
    const worker = await watchWorker(page);
    await source.press("ControlOrMeta+End");
    await page.keyboard.insertText(";");
    await shows(result, "int a = 1 + 1 * 2;;");
    const names = await worker.names();
    const afterRun = names.slice(names.lastIndexOf("record") + 1);
    assert.equal(afterRun.lastIndexOf("get_lines"), 0, `${names}`);
  },
);

scenario(
  "steps that go back into a library's file do not ask for it again",
  {
    hash: linkTo(
      "#include <metalang99.h>\nML99_EVAL(ML99_listReverse(ML99_list(v(1, 2))))",
    ),
  },
  async ({ page, click, source, step }) => {
    await click("Show");
    await page.getByLabel("Steps inside libraries").check();
    await page.keyboard.press("Escape");
    await shows(step, /step 1 of 18/);
    const worker = await watchWorker(page);
    const files = [];
    for (let position = 2; position <= 18; position++) {
      await click("Next step");
      await shows(step, new RegExp(`step ${position} of`));
      const [file] = (await step.locator(".place").innerText()).split(":");
      await shows(page.locator(".file-tabs [aria-selected=true]"), file);
      if (file !== files.at(-1)) files.push(file);
    }
    const headers = files.filter((file) => file !== "main.c");
    assert.ok(headers.length > new Set(headers).size, `${files} repeats one`);
    assert.equal(await worker.count("get_file"), new Set(headers).size);
    assert.equal(await source.count(), 1);
  },
);

scenario(
  "each file keeps its text and its undo, however many were shown since",
  { hash: linkTo("first") },
  async ({ page, click, named, source, tab, type }) => {
    const create = async (number) => {
      await click("Files");
      await named("textbox", "Name of a new file").fill(`${number}.h`);
      await click("Create");
      await page.keyboard.press("Escape");
      await type(`header ${number}`);
    };
    await type("second");
    for (let number = 1; number <= 18; number++) await create(number);
    assert.equal(await page.locator(".editor-file").count(), 16);
    for (const [name, text, undone] of [
      ["17.h", "header 17", ""],
      ["main.c", "second", "first"],
    ]) {
      await tab(name);
      await shows(source, text);
      await source.press("ControlOrMeta+z");
      await shows(source, undone);
    }
  },
);

scenario(
  "a click finds its token in any row of a state, marked or not",
  { hash: linkTo("#define F(a, b) b a\nleft F(one, two) right") },
  async ({ step, panel }) => {
    for (const [card, text] of [
      [".before", "left"],
      [".before", "one"],
      [".before", "right"],
      [".bindings", "two"],
    ]) {
      await step.locator(card).getByText(text, { exact: true }).click();
      await shows(panel, new RegExp(`${text} is written here`));
    }
  },
);
