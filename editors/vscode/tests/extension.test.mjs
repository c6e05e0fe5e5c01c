// The packed extension in a real VS Code. `make clients` runs this.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";

import { session } from "./session.mjs";
import { eventually, shows, textOf } from "./workbench.mjs";

const SHAPES = `#include "sizes.h"

#define SQUARE(x) ((x) * (x))
#define AREA(r) (PI * SQUARE(r))
#define DOUBLE(x) (x * 2)

int area = AREA(RADIUS);
int width = DOUBLE(RADIUS + 1);
`;
const files = {
  "shapes.c": SHAPES,
  "sizes.h": "#define PI 3\n#define RADIUS 10\n",
};
const SETTINGS = ".vscode/settings.json";

/** The first finding shows that the server is up. */
async function openShapes(ui) {
  await ui.openFile("shapes.c");
  await shows(ui.problems, /0 1/);
}

async function hoverShows(ui, pattern) {
  await eventually(async () => {
    await ui.page.keyboard.press("Escape");
    await ui.command("Show or Focus Hover");
    await ui.hover.waitFor({ timeout: 3000 });
    assert.match(await textOf(ui.hover), pattern);
  });
}

session(
  "a finding is fixed, and a call is explained, shared and expanded",
  {
    files: {
      ...files,
      [SETTINGS]: { "macrolens.linkBase": "https://macros.example/" },
    },
  },
  async (ui) => {
    await openShapes(ui);
    await ui.goTo(8, 14);
    await hoverShows(ui, /macrolens ?\(precedence\)/);
    await ui.photograph("finding");
    await ui.page.keyboard.press("Escape");
    await ui.codeAction(/parenthes/i);
    await shows(ui.editor, /DOUBLE\(x\) \(\(x\) \* 2\)/);
    await shows(ui.problems, /0 0/);

    await ui.goTo(7, 13);
    await hoverShows(ui, /PI \* SQUARE\(10\).*3 \* \(\(10\) \* \(10\)\)/);
    await ui.photograph("hover");
    ui.save("sizes.h", files["sizes.h"].replace("10", "12"));
    await hoverShows(ui, /\(12\) \* \(12\)/);
    await ui.page.keyboard.press("Escape");

    await ui.codeAction("Copy a link to this call");
    await shows(ui.notices, /The link is on the clipboard/);
    const link = await ui.page.evaluate(() => navigator.clipboard.readText());
    assert.match(link, /^https:\/\/macros\.example\/#v\d=/);
    const shared = String(
      inflateSync(Buffer.from(link.split("=")[1], "base64url")),
    );
    assert.match(shared, /#define RADIUS 12.*AREA\(RADIUS\)/s);
    assert.doesNotMatch(shared, /DOUBLE/);

    await ui.codeAction("one level");
    await shows(ui.editor, /int area = \(PI \* SQUARE\(12\)\);/);
    await ui.goTo(8, 14);
    await ui.codeAction("fully");
    await shows(ui.editor, /int width = \(\(12 \+ 1\) \* 2\);/);
  },
);

session(
  "the macro at the cursor is debugged, in both directions",
  { files },
  async (ui) => {
    await openShapes(ui);
    await ui.goTo(7, 13);
    await ui.fromContextMenu("Debug the macro at the cursor");
    await shows(ui.variables, /step =.*AREA.*before =.*AREA\(RADIUS\)/);

    for (const top of [
      /invoke RADIUS/,
      /rescan.*RADIUS/,
      /argument .*replacing AREA/,
      /substitute.*AREA/,
      /invoke PI/,
      /rescan.*PI/,
      /invoke SQUARE.*expanding AREA/,
    ]) {
      await ui.debugButton("Step Into");
      await shows(ui.stack, top);
    }
    await shows(ui.variables, /step = SQUARE is followed/);
    await ui.variables.getByText("Arguments").click();
    await shows(ui.variables, /x = 10/);

    await ui.widenSideBar();
    await ui.command("Clear Console");
    await ui.command("Debug Console: Focus on Debug Console View");
    await ui.page.keyboard.insertText("SQUARE(PI + 4)");
    await ui.page.keyboard.press("Enter");
    await shows(ui.page.locator(".repl"), /\(\(3 \+ 4\) \* \(3 \+ 4\)\)/);
    await ui.photograph("debugging");

    await ui.debugButton("Step Back");
    await shows(ui.stack, /rescan.*PI/);
    await shows(ui.variables, /step = .*PI gave 3/);
    await ui.debugButton("Stop");
    await eventually(() =>
      assert.deepEqual(ui.starts("dap"), [{ words: "dap", isAlive: false }]),
    );
  },
);

session(
  "in C++ too, and with the registers of Metalang99's machine",
  {
    files: {
      "sum.cpp": "#include <metalang99.h>\nint n = ML99_EVAL(v(1), v(+ 2));\n",
    },
  },
  async (ui) => {
    await ui.openFile("sum.cpp");
    await ui.goTo(2, 10);
    await hoverShows(ui, /It gives 1 \+ 2/);
    await ui.command("Macrolens: Debug the macro at the cursor");
    await shows(ui.stack, /invoke ML99_EVAL/);
    await ui.debugButton("Step Into");
    await shows(ui.stack, /start ML99_EVAL/);
    await ui.debugButton("Step Into");
    await shows(ui.variables, /step = A v term/);
    // Only the rows that fit are drawn.
    await ui.variables.getByText("Step", { exact: true }).click();
    await ui.variables.getByText("Before", { exact: true }).click();
    await shows(ui.variables, /K = halt.*F = fspace.*A =.*C = v\(1\)/);
  },
);

session(
  "F5 needs no launch.json, and stops at a breakpoint",
  { files },
  async (ui) => {
    await openShapes(ui);
    await ui.goTo(8, 1);
    await ui.page.keyboard.press("F9");
    await ui.page
      .locator(".editor-instance .codicon-debug-breakpoint")
      .waitFor();
    await ui.page.keyboard.press("F5");
    await shows(ui.variables, /before =.*AREA\(RADIUS\)/);
    await ui.debugButton("Continue");
    await shows(ui.variables, /before =.*DOUBLE\(RADIUS \+ 1\)/);
  },
);

session(
  "a launch.json takes the cursor's line, and the options of the settings",
  {
    files: {
      "shapes.c": SHAPES,
      "include/sizes.h": files["sizes.h"],
      [SETTINGS]: { "macrolens.options": ["-I", "include"] },
      ".vscode/launch.json": {
        configurations: [
          {
            type: "macrolens",
            request: "launch",
            name: "Line",
            file: "shapes.c",
            line: "${lineNumber}",
          },
        ],
      },
    },
  },
  async (ui) => {
    await openShapes(ui);
    await ui.goTo(8, 1);
    await ui.page.keyboard.press("F5");
    await shows(ui.variables, /before =.*DOUBLE\(RADIUS \+ 1\)/);
    await ui.debugButton("Continue");
    await shows(ui.variables, /10 \+ 1 \* 2/);
  },
);

session(
  "Open in Macrolens shows the call, and leaves no process behind",
  { files },
  async (ui) => {
    await openShapes(ui);
    // Each face is one character, but two UTF-16 units.
    const before = 'int n = sizeof "😀😀😀😀😀😀😀😀" + ';
    await ui.goTo(9, 1);
    await ui.page.keyboard.insertText(`${before}SQUARE(7) + AREA(2);`);
    await ui.goTo(9, before.length + 5);

    async function open() {
      const opened = ui.context.waitForEvent("page");
      await ui.fromContextMenu("Open in Macrolens");
      const tab = await opened;
      await shows(
        tab.getByRole("region", { name: "Current step" }),
        /SQUARE is followed by/,
      );
      await tab.screenshot({ path: "target/screenshots/vscode-open.png" });
      await tab.close();
    }
    const alive = () => ui.starts("open").map(({ isAlive }) => isAlive);

    await open();
    assert.match(readFileSync(`${ui.folder}/shapes.c`, "utf8"), /SQUARE\(7\)/);
    assert.equal(
      ui.starts("open")[0].words,
      `open ${ui.folder}/shapes.c:9:${before.length + 5 - 8} --no-browser`,
    );
    await open();
    await eventually(() => assert.deepEqual(alive(), [false, true]));

    const servers = ui.starts("lsp").length;
    await ui.command("Developer: Reload Window");
    await eventually(() => assert.deepEqual(alive(), [false, false]));
    // The browser cannot close a window that is still loading.
    await eventually(() => assert.ok(ui.starts("lsp").length > servers));
    await shows(ui.problems, /0 1/);
  },
);

session(
  "wrong settings are explained, and mending them restarts the server",
  { files: { ...files, [SETTINGS]: { "macrolens.path": "tools/macrolens" } } },
  async (ui) => {
    await ui.openFile("shapes.c");
    await shows(
      ui.notices,
      /cannot find the program ".*my project\/tools\/macrolens"/,
    );

    ui.save(SETTINGS, { "macrolens.options": ["--no-such-option"] });
    await shows(ui.notices, /server.*unexpected argument '--no-such-option'/);
    await ui.photograph("wrong-settings");

    ui.save(SETTINGS, { "macrolens.siteFolder": "nowhere" });
    await shows(ui.problems, /0 1/);
    await ui.goTo(7, 13);
    await ui.command("Macrolens: Open in Macrolens");
    await shows(
      ui.notices,
      /cannot show this file: .*cannot find the built site/,
    );

    ui.save(SETTINGS, { "macrolens.allow": ["precedence"] });
    await eventually(() =>
      assert.deepEqual(
        ui.starts("lsp").filter(({ isAlive }) => isAlive),
        [{ words: "lsp --allow=precedence", isAlive: true }],
      ),
    );
    await hoverShows(ui, /PI \* SQUARE\(10\)/);
    await shows(ui.problems, /0 0/);
  },
);

session(
  "nothing starts until the workspace is trusted",
  { files, isTrusted: false },
  async (ui) => {
    await ui.openFile("shapes.c");
    await ui.goTo(7, 13);
    for (const title of [
      "Debug the macro at the cursor",
      "Open in Macrolens",
    ]) {
      await ui.command("Notifications: Clear All Notifications");
      await ui.notices.first().waitFor({ state: "detached" });
      await ui.command(`Macrolens: ${title}`);
      await shows(ui.notices, /starts nothing until you trust this workspace/);
    }
    await ui.photograph("untrusted");
    assert.deepEqual(ui.starts(), []);

    await ui.page
      .getByRole("button", { name: "Manage Workspace Trust" })
      .click();
    await ui.page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    await shows(ui.problems, /0 1/);
    assert.equal(ui.starts("lsp").at(-1).isAlive, true);
  },
);
