import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  CancellationTokenSource,
  ErrorCodes,
  LSPErrorCodes,
} from "vscode-languageserver-protocol";

import { startEditor } from "./language-client.js";
import { describeBuild, ENDLESS, folderWith, env } from "./support.js";

const scenario = (name, body) => test(name, { timeout: 120_000 }, body);
const codes = (diagnostics) => diagnostics.map((it) => it.code);
const titles = (actions) => actions.map((it) => it.title);

async function openText(t, text, settings) {
  const editor = await startEditor(t, folderWith({ "main.c": "" }), settings);
  return { editor, tab: await editor.open("main.c", text) };
}

const AREA = "#define AREA(r) 3 * r * r\n";
const NESTED =
  "#define ONE 1\n#define ADD(a, b) ((a) + (b))\n#define INC(x) ADD(x, ONE)\n";

for (const [name, lineEnd] of Object.entries({
  LF: "\n",
  CRLF: "\r\n",
  CR: "\r",
}))
  scenario(
    `a finding follows typing, in UTF-16, and its fix mends it (${name})`,
    async (t) => {
      const text = `\ufeff/* 🦀 */ ${AREA}char *s = "🦀é"; int a = AREA(2);\n`;
      const { tab } = await openText(t, text.replaceAll("\n", lineEnd));
      assert.deepEqual(await tab.diagnostics(), []);
      await tab.replace("(2)", "(1 + 1)");
      const [finding, ...others] = await tab.diagnostics();
      assert.deepEqual(
        [finding.code, finding.source, others],
        ["precedence", "macrolens", []],
      );
      assert.match(tab.text(finding.range), /^(AREA\()?1 \+ 1\)?$/);
      assert.ok(await tab.choose("1 + 1", /parenthes/i));
      assert.match(
        tab.text(),
        /🦀 \*\/ #define AREA\(r\) \(?3 \* \(r\) \* \(r\)/,
      );
      assert.deepEqual(await tab.diagnostics(), []);
    },
  );

scenario(
  "the compile command is the database's, and is read again when that changes",
  async (t) => {
    const folder = folderWith({
      "src/a.c": "#include <size.h>\nint a = SIZE;\n",
      "inc/size.h": "#define SIZE N\n",
    });
    describeBuild(folder, "src/a.c");
    const editor = await startEditor(t, folder);
    const tab = await editor.open("src/a.c");
    const [missing] = await tab.diagnostics();
    assert.match(missing.message, /cannot find the header `size.h`/);
    describeBuild(folder, "src/a.c", "-Iinc", "-DN=77");
    await editor.connection.sendNotification(
      "workspace/didChangeWatchedFiles",
      { changes: [] },
    );
    assert.deepEqual(await tab.diagnostics(), []);
    assert.match(
      (await tab.hover("SIZE")).contents.value,
      /It gives\n\n```c\n77\n/,
    );
  },
);

scenario(
  "an unsaved header counts for the file that includes it, by any path",
  async (t) => {
    const folder = folderWith({
      "a.c": '#include "link/area.h"\nint a = AREA(1 + 1);\n',
      "inc/area.h":
        "#define SQUARE(r) ((r) * (r))\n#define AREA(r) (3 * SQUARE(r))\n",
    });
    symlinkSync("inc", join(folder, "link"));
    describeBuild(folder, "a.c");
    const editor = await startEditor(t, folder);
    const [main, header] = [
      await editor.open("a.c"),
      await editor.open("inc/area.h"),
    ];
    assert.deepEqual(await main.diagnostics(), []);
    // A call in a body is shown as it runs in the file that includes the header.
    assert.match(
      (await header.hover("SQUARE")).contents.value,
      /\(\(1 \+ 1\) \* \(1 \+ 1\)\)/,
    );
    assert.deepEqual(titles(await header.actions("SQUARE")), [
      "Copy a link to this call of `SQUARE`",
    ]);

    await header.replace("SQUARE(r))", "r * r)");
    const [finding] = await main.diagnostics((found) => found.length > 0);
    assert.equal(finding.relatedInformation[0].location.uri, header.uri);
    const [fix] = await main.actions("1 + 1", ["quickfix"]);
    assert.deepEqual(fix.edit.documentChanges[0].textDocument, {
      uri: header.uri,
      version: 2,
    });
    editor.notifications.length = 0;
    await header.notify("textDocument/didClose");
    await main.diagnostics((found) => found.length === 0);
  },
);

scenario(
  "an error in a header shows in the file, and leads there",
  async (t) => {
    const folder = folderWith({
      "a.c": '\n#include "b.h"\n',
      "b.h": "/* 🦀 */ #error no board\n",
    });
    const tab = await (await startEditor(t, folder)).open("a.c");
    const [error] = await tab.diagnostics();
    assert.match(error.message, /no board/);
    assert.equal(error.range.start.line, 1);
    const { uri, range } = error.relatedInformation[0].location;
    assert.deepEqual(
      [uri.split("/").at(-1), range.start],
      ["b.h", { line: 0, character: 9 }],
    );
  },
);

scenario(
  "a text that is not on disk is checked, and one that cannot be says why",
  async (t) => {
    const folder = folderWith({
      "a.c": "",
      "own.h": AREA,
      "compile_commands.json": JSON.stringify([
        { directory: ".", file: "a.c", arguments: ["./cc", "a.c"] },
      ]),
    });
    const editor = await startEditor(t, folder);
    for (const name of ["new.c", "untitled:Untitled-1"]) {
      const tab = await editor.open(
        name,
        '#include <stdio.h>\n#include "own.h"\nint a = AREA(EOF + 1);',
      );
      assert.deepEqual(codes(await tab.diagnostics()), ["precedence"]);
    }
    const distrusted = await editor.open("a.c", NESTED + "INC(1)");
    assert.match(
      (await distrusted.diagnostics())[0].message,
      /not checked: declined to run `.\/cc`/,
    );
    assert.equal(await distrusted.hover("INC"), null);
  },
);

scenario(
  "--allow hides a finding, and syntax macros have their errors",
  async (t) => {
    const { editor, tab } = await openText(t, AREA + "int a = AREA(1 + 1);", {
      options: ["--allow", "precedence"],
    });
    assert.deepEqual(await tab.diagnostics(), []);
    const syntax = await editor.open(
      "a.syn",
      "syntax <exp> dbl(<exp E>) ::= { <E> * 2 }\nint n = dbl(;);\n",
    );
    assert.equal((await syntax.diagnostics())[0].range.start.line, 1);
    assert.deepEqual(await syntax.actions("dbl"), []);
  },
);

scenario("hover has the ladder, on a macro's name alone", async (t) => {
  const { tab } = await openText(
    t,
    `${NESTED}\tchar *s = "🦀"; int a = INC(y), b = ADD(ONE, "\`\`\`");\n`,
  );
  const { contents, range } = await tab.hover("NC(y)");
  assert.equal(tab.text(range), "INC");
  assert.equal(
    contents.value,
    "`INC`, level by level\n\n```c\nINC(y)\nADD(y, ONE)\n```\n\nIt gives\n\n```c\n((y) + (1))\n```\n",
  );
  assert.match((await tab.hover("ONE")).contents.value, /^`ONE`/);
  assert.match(
    (await tab.hover("ADD")).contents.value,
    /\n````c\nADD\(ONE, "```"\)\n````\n/,
  );
  for (const text of ["y)", "char", "int a"])
    assert.equal(await tab.hover(text), null, text);
});

for (const [name, client] of Object.entries({
  modern: undefined,
  plain: { capabilities: {} },
}))
  scenario(
    `a call expands by one level or fully, for a ${name} client`,
    async (t) => {
      const { tab } = await openText(
        t,
        `${NESTED}int a = /* 🦀 */ INC(2), b = INC(3);\n`,
        { client },
      );
      assert.deepEqual(titles(await tab.actions("2)")), [
        "Expand `INC` one level",
        "Expand `INC` fully",
        "Copy a link to this call of `INC`",
      ]);
      await tab.choose("INC(2)", /one level/);
      await tab.choose("INC(3)", /fully/);
      assert.equal(
        tab.text(),
        `${NESTED}int a = /* 🦀 */ ADD(2, ONE), b = ((3) + (1));\n`,
      );
    },
  );

scenario("an expansion keeps its meaning wherever it is written", async (t) => {
  const head = `#define NEG -1
#define BOTH(a, b) do { a; b; } while (0)
#define QUIET(x) _Pragma("GCC diagnostic ignored \\"-Wall\\"") x
#define SUM(a, b) a + b
`;
  const { editor } = await openText(t, "");
  const cases = [
    ["int a = -NEG;", "NEG", "int a = - -1 ;"],
    [
      "void f() {\n  BOTH(f(),\n f());\n}\nint l = __LINE__;",
      "BOTH",
      "void f() {\n  do {\n      f();\n      f();\n  } while (0);\n}\nint l = __LINE__;",
    ],
    [
      "QUIET(int) a;",
      "QUIET",
      '_Pragma("GCC diagnostic ignored \\"-Wall\\"")\nint a;',
    ],
    [
      "#if SUM(1, \\\n 2) == 3\nyes\n#endif",
      "SUM",
      "#if 1 + 2 == 3\nyes\n#endif",
    ],
  ];
  for (const [index, [before, call, after]] of cases.entries()) {
    const tab = await editor.open(
      `${index}.c`,
      (head + before).replaceAll("\n", "\r\n"),
    );
    assert.ok(await tab.choose(call, /fully/), before);
    assert.equal(tab.text(), (head + after).replaceAll("\n", "\r\n"));
  }
  assert.ok(
    !editor.notifications.some((it) => it.method === "window/showMessage"),
  );
});

scenario("an expansion that changes the program says how", async (t) => {
  const { editor } = await openText(t, "");
  const plain = (await openText(t, "", { client: { capabilities: {} } }))
    .editor;
  const cases = [
    [
      "#define size size + 1\nint a = size;",
      "size;",
      "gets `+ 1 ;` where it got `;`",
    ],
    [
      "#define N 1\n#define SHOW(x) x, #x\nSHOW(N)",
      "N)",
      'gets `"1"` where it got `"N"`',
    ],
    [
      "#define ID __COUNTER__\nint a = ID, b = __COUNTER__;",
      "ID",
      "gets `0 ;` where it got `1 ;`",
    ],
  ];
  for (const [index, [text, call, change]] of cases.entries()) {
    const tab = await editor.open(`${index}.c`, text);
    assert.ok(await tab.choose(call, /fully$/), text);
    const { message } = await editor.notified("window/showMessage");
    assert.ok(message.includes(change), message);
    const offered = await (await plain.open(`${index}.c`, text)).actions(call);
    assert.match(offered.at(-2).title, /, which changes the program$/);
  }
});

scenario(
  "an expansion that would lose something is refused, with the reason",
  async (t) => {
    const { editor } = await openText(t, "");
    const cases = [
      ["#define CAT(a, b) a##b\nCAT(+, x)", "CAT", /gives an error/],
      ["#define F(x) x\nF(1\n#ifdef X\n+ 2\n#endif\n)", "F(1", /directives/],
    ];
    for (const [index, [text, call, reason]] of cases.entries()) {
      const tab = await editor.open(`${index}.c`, text);
      assert.equal(await tab.choose(call, /fully/), false, text);
      assert.match(
        (await editor.notified("window/showMessage")).message,
        reason,
      );
    }
  },
);

scenario(
  "each call in a real file expands to what gcc takes for the same program",
  async (t) => {
    const original = readFileSync(
      "/usr/share/doc/zlib1g-dev/examples/gzappend.c",
      "utf8",
    );
    const { tab } = await openText(t, original);
    const tokens = (input) =>
      execFileSync("gcc", ["-E", "-P", "-"], {
        input,
        encoding: "utf8",
      }).replace(/\s/g, "");
    for (const call of [
      "inflateInit2(",
      "deflateInit2(",
      "Z_STREAM_END",
      "read1(in)",
      "O_RDWR",
      "NULL",
    ])
      assert.ok(await tab.choose(call, /fully/), call);
    assert.match(tab.text(), /deflateInit2_\(/);
    assert.equal(tokens(tab.text()), tokens(original));
  },
);

scenario(
  "the link is the one that the command line gives, for the unsaved text",
  async (t) => {
    const text = `#include <stdio.h>\n${NESTED}int a = INC(EOF);\n`;
    const saved = folderWith({ "main.c": text });
    const options = ["--base", "https://example.org/lens/"];
    const words = ["link", "main.c:5", "--compiler", "cc", ...options];
    const expected = execFileSync("macrolens", words, {
      cwd: saved,
      env,
      encoding: "utf8",
    }).trim();
    for (const [client, method, field] of [
      [undefined, "macrolens/copy", "text"],
      [{ capabilities: {} }, "window/showMessage", "message"],
    ]) {
      const { editor, tab } = await openText(t, text, { client, options });
      const { command } = (await tab.actions("INC")).at(-1);
      assert.equal(
        await editor.connection.sendRequest(
          "workspace/executeCommand",
          command,
        ),
        expected,
      );
      assert.equal((await editor.notified(method))[field], expected);
      await tab.replace("EOF", "0");
      assert.equal(
        await editor.connection.sendRequest(
          "workspace/executeCommand",
          command,
        ),
        null,
      );
      assert.match(
        (await editor.notified("window/showMessage")).message,
        /text has changed/,
      );
    }
  },
);

scenario(
  "a run that would never end makes way for a cancellation and for an edit",
  async (t) => {
    const { tab } = await openText(t, ENDLESS.text, {
      options: ENDLESS.options,
    });
    const source = new CancellationTokenSource();
    const cancelled = tab.hover("A60", source.token);
    const stale = tab.hover("A60");
    source.cancel();
    await assert.rejects(cancelled, { code: LSPErrorCodes.RequestCancelled });
    await Promise.all([
      assert.rejects(stale, { code: LSPErrorCodes.ContentModified }),
      tab.replace("A60", "A2"),
    ]);
    assert.deepEqual(await tab.diagnostics(), []);
    assert.match(
      (await tab.hover("A2\n")).contents.value,
      /A1 A1[^]*It gives nothing/,
    );
  },
);

scenario(
  "bad messages are refused, and it ends only when it is told to",
  async (t) => {
    const { editor, tab } = await openText(t, NESTED + "INC(1)");
    const { connection, server } = editor;
    await tab.diagnostics();
    const framed = (body) => `Content-Length: ${body.length}\r\n\r\n${body}`;
    for (const bad of [
      framed("{{{"),
      framed("[1]"),
      framed("\xff"),
      "Content-Length: x\r\n\r\n{}",
      "words\n",
    ])
      server.stdin.write(bad, "latin1");
    await connection.sendNotification("textDocument/didChange", {
      textDocument: 1,
    });
    assert.match(
      (await editor.notified("window/logMessage")).message,
      /didChange/,
    );
    await assert.rejects(connection.sendRequest("no/such", {}), {
      code: ErrorCodes.MethodNotFound,
    });
    await assert.rejects(connection.sendRequest("textDocument/hover", {}), {
      code: ErrorCodes.InvalidParams,
    });
    const hover = (uri, line) =>
      connection.sendRequest("textDocument/hover", {
        textDocument: { uri },
        position: { line, character: line },
      });
    await assert.rejects(hover("file:///not/open.c", 0), /is not open/);
    assert.equal(await hover(tab.uri, 2 ** 32 - 1), null);
    assert.match((await tab.hover("INC")).contents.value, /ADD\(1, ONE\)/);

    assert.equal(await connection.sendRequest("shutdown"), null);
    await assert.rejects(tab.hover("INC"), { code: ErrorCodes.InvalidRequest });
    const [[status]] = await Promise.all([
      once(server, "exit"),
      connection.sendNotification("exit"),
    ]);
    assert.equal(status, 0);
  },
);
