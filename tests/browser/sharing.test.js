import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";

import {
  downloaded,
  eventually,
  example,
  linkTo,
  playground,
  scenario,
  shows,
} from "./support.js";

const fixtures = readFileSync("tests/cases/links-v1.jsonl", "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));
const clipboard = { permissions: ["clipboard-read", "clipboard-write"] };

scenario(
  "Share gives the link that the command gives, and it opens at the same step",
  { hash: linkTo(example("paste.c"), "&step=3"), ...clipboard },
  async (ui) => {
    await shows(ui.counter, "3 / 28");
    await ui.click("Share");
    const link = await ui.named("textbox", "Link").inputValue();
    assert.equal(
      `${link}\n`,
      execFileSync(
        "target/debug/macrolens",
        ["link", "--base", ui.siteUrl, "--step", "3", "-"],
        { input: example("paste.c"), encoding: "utf8" },
      ),
    );
    await ui.click("Copy as Markdown");
    await eventually(async () =>
      assert.ok(
        (await ui.page.evaluate(() => navigator.clipboard.readText())).endsWith(
          `(${link})\n`,
        ),
      ),
    );
    const state = decodeURIComponent(
      (
        await ui.named("link", "Open in Compiler Explorer").getAttribute("href")
      ).split("/clientstate/")[1],
    );
    assert.match(
      JSON.parse(inflateSync(Buffer.from(state, "base64"))).sessions[0].source,
      /int api_v3;/,
    );

    const other = playground(await ui.page.context().newPage());
    await other.page.goto(link);
    await shows(other.counter, "3 / 28");
  },
);

scenario(
  "version 1 links open whole, and others say what is wrong",
  {},
  async (ui) => {
    for (const { link, result, document } of fixtures) {
      await ui.page.goto(ui.siteUrl + link);
      await eventually(async () =>
        assert.ok(
          (await ui.result.innerText())
            .replace(/\s/g, "")
            .includes(result.split(/ a = x/)[0].replace(/\s/g, "")),
          link,
        ),
      );
      if (!document.breakpoints) continue;
      await ui.tab("Breakpoints");
      await shows(ui.panel, /a\.c:2.*B/);
    }
    const notice = ui.page.locator(".notice");
    await ui.page.goto(ui.siteUrl + fixtures[0].link.slice(0, -9));
    await shows(notice, /cut off or damaged/);
    await ui.page.goto(`${ui.siteUrl}#v7=AAAA`);
    await shows(notice, /newer version/);
  },
);

scenario(
  "a long link warns, and its file opens again",
  { hash: linkTo("x") },
  async (ui) => {
    await ui.type(
      `last_word /* ${Array.from({ length: 4000 }, (_, index) => (index * 2654435761) % 99991).join(" ")} */`,
    );
    await ui.click("Share");
    await shows(
      ui.page.locator("dialog .failure"),
      /some mail and chat programs cut/,
    );
    const text = await downloaded(ui, "Download as a file");
    await ui.click("Close");
    await ui.type("other");
    await ui.page.locator("input[multiple]").setInputFiles({
      name: "a.macrolens.json",
      mimeType: "application/json",
      buffer: Buffer.from(text),
    });
    await shows(ui.result, "last_word");
  },
);

scenario(
  "work survives a reload, an example, a link and a second tab",
  {},
  async (ui) => {
    await ui.type("mine");
    await shows(ui.result, "mine");
    await ui.page.reload();
    await shows(ui.result, "mine");
    const other = playground(await ui.page.context().newPage());
    await other.page.goto(ui.siteUrl);
    await shows(other.result, "mine");
    await other.type("theirs");
    await other.click("My work");
    await other.named("list", "Saved documents").waitFor();
    await ui.type("mine too");
    await shows(ui.page.locator(".notice"), /Another tab has changed “mine”/);
    await ui.named("combobox", "Examples").selectOption("X macros");
    await ui.page.goto(ui.siteUrl + linkTo("linked"));
    await shows(ui.result, "linked");
    await ui.type("linked and edited");
    for (const [name, text] of [
      ["mine", "theirs"],
      ["mine (copy)", "mine too"],
      ["linked and edited", "linked and edited"],
    ]) {
      await ui.click("My work");
      await ui.click(name);
      await shows(ui.result, text);
    }
  },
);

scenario(
  "work with a library beyond local storage is saved, once, and deleted",
  { hash: linkTo('#include "lib.h"\nA') },
  async (ui) => {
    const stored = () =>
      ui.page.evaluate(async () => {
        const done = (request) =>
          new Promise(
            (resolve) => (request.onsuccess = () => resolve(request.result)),
          );
        return done(
          (await done(indexedDB.open("macrolens")))
            .transaction("bulk")
            .objectStore("bulk")
            .count(),
        );
      });
    await ui.page.locator("input[multiple]").setInputFiles({
      name: "lib.h",
      mimeType: "text/plain",
      buffer: Buffer.from(`#define A 42\n${"/* ... */\n".repeat(700_000)}`),
    });
    await shows(ui.result, "42");
    await ui.named("combobox", "Examples").selectOption("X macros");
    await ui.type('// second\n#include "lib.h"\nA A');
    await ui.click("My work");
    await ui.named("button", "second").waitFor();
    await ui.page.reload();
    await shows(ui.result, "42 42");
    assert.equal(await stored(), 1);
    await ui.click("My work");
    assert.ok((await downloaded(ui, "Export second")).length > 7_000_000);
    ui.page.on("dialog", (dialog) => dialog.accept());
    await ui.click("Delete second");
    await ui.click('include "lib.h"');
    await shows(ui.result, "42");
    await ui.click("My work");
    await ui.click('Delete include "lib.h"');
    await eventually(async () => assert.equal(await stored(), 0));
  },
);

scenario(
  "work that was saved or exported in format 1 opens whole",
  {},
  async (ui) => {
    const [main, header] = [
      { name: "a.c", text: '#include "b.h"\nB' },
      { name: "b.h", text: "#define B N" },
    ];
    const documentWith = (files, value) => ({
      project: {
        files,
        settings: { language: "c", standard: "c99", defines: `N=${value}` },
      },
      breakpoints: [{ macro: "B" }],
      step: 2,
    });
    await ui.page.evaluate(
      async ([saved, bulk]) => {
        localStorage.setItem("macrolens.document.1-2", JSON.stringify(saved));
        const opening = indexedDB.open("macrolens");
        opening.onupgradeneeded = () =>
          opening.result.createObjectStore("bulk").put(bulk, "3-4");
        await new Promise((resolve) => (opening.onsuccess = resolve));
      },
      [
        {
          format: 1,
          id: "1-2",
          name: "old",
          time: 1,
          document: documentWith([main], 1),
          bulk: "3-4",
        },
        [header],
      ],
    );
    await ui.page.reload();
    await shows(ui.result, "1");
    await shows(ui.counter, /^2 \//);
    const exported = JSON.stringify({
      format: 1,
      name: "old",
      document: documentWith([main, header], 2),
    });
    await ui.page.locator("input[multiple]").setInputFiles({
      name: "old.macrolens.json",
      mimeType: "application/json",
      buffer: Buffer.from(exported),
    });
    await shows(ui.result, "2");
    await ui.tab("Breakpoints");
    await shows(ui.panel, /B/);
  },
);

scenario("full storage is reported", {}, async (ui) => {
  await ui.page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size > 0; key++) {
      try {
        localStorage.setItem(key, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await ui.type("unsaved");
  await shows(
    ui.page.locator(".notice"),
    /not being saved: this browser's storage is full/,
  );
});

scenario(
  "a notebook goes out as .ipynb and comes back",
  { hash: linkTo("/* # Title */\n\n`{a}\n/** 3: a **/\n", "", "metac") },
  async (ui) => {
    await ui.click("My work");
    const text = await downloaded(ui, "Export as .ipynb");
    const output = {
      output_type: "execute_result",
      execution_count: 3,
      data: { "text/plain": "a" },
      metadata: {},
    };
    assert.deepEqual(JSON.parse(text).cells, [
      { cell_type: "markdown", id: "cell-1", metadata: {}, source: "# Title" },
      {
        cell_type: "code",
        id: "cell-2",
        metadata: {},
        source: "`{a}",
        execution_count: 3,
        outputs: [output],
      },
    ]);
    const upload = (buffer) =>
      ui.page.getByLabel("Import a file").setInputFiles({
        name: "a.ipynb",
        mimeType: "application/json",
        buffer,
      });
    await upload(Buffer.from(text));
    await shows(ui.named("group", "Cell 2"), "[3] `{a} a");
    await ui.click("My work");
    await upload(
      Buffer.from(`\ufeff${text.replace("`{a}", "`{é}")}`, "utf16le"),
    );
    await shows(ui.named("group", "Cell 2"), "[3] `{é} a");
  },
);

scenario("steps, the tree and the flame graph are exported", {}, async (ui) => {
  await ui.click("Share");
  const latex = await downloaded(ui, "Steps as LaTeX");
  assert.ok(
    latex.includes(
      String.raw`\langle \langle halt; fspace; (); \texttt{X(?)} \rangle; fcomma; \texttt{CALL\_X}; () \rangle & \ \underrightarrow{(\mathit{end})}`,
    ),
    latex,
  );
  assert.equal(
    (await downloaded(ui, "Steps as Markdown")).match(/^### Step/gm).length,
    15,
  );
  for (const name of ["Tree as SVG", "Flame graph as SVG"])
    assert.match(await downloaded(ui, name), /^<svg xmlns=.*>CALL_X<\/text>/);
});
