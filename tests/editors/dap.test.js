import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";

import { Debugger } from "./debug-client.js";
import { describeBuild, ENDLESS, folderWith, env } from "./support.js";

const scenario = (name, body) => test(name, { timeout: 120_000 }, body);
const verified = (breakpoints) => breakpoints.map((it) => it.verified);

const PROJECT = {
  "inc/add.h": "#define ADD(a, b) ((a) + (b))\n#define INC(x) ADD(x, ONE)\n",
  "src/main.c": `#include "add.h"
int a = INC(1);
/* 🦀 */ int b = INC(2), c = ADD(ONE, 4);
int none;
int d = INC(5);
`,
};

async function startProject(t, files = PROJECT) {
  const folder = folderWith(files);
  describeBuild(folder, "src/main.c", "-Iinc", "-DONE=1");
  return Debugger.start(t, folder);
}

async function startText(t, text, name = "main.c") {
  return Debugger.start(t, folderWith({ [name]: text }));
}

scenario(
  "it stops at the call on the line, and steps in, out, over and back",
  async (t) => {
    const client = await startProject(t);
    assert.equal(await client.begin({ file: "src/main.c", line: 3 }), "entry");
    const [top] = await client.frames();
    assert.deepEqual(
      [top.name, top.source.path, top.line, top.column, top.endColumn],
      ["invoke INC", join(client.folder, "src/main.c"), 3, 18, 24],
    );
    assert.match(client.printed, /first of 2 calls on line 3/);
    await client.move("stepIn");
    assert.deepEqual(await client.scopes(), {
      Step: {
        step: "The arguments go into the body of INC. The result is rescanned next, with INC disabled.",
        before: "int b = ADD(x, ONE), c = ADD(ONE, 4);",
        after: "int b = ADD(2, ONE), c = ADD(ONE, 4);",
        changes: "ADD(x, ONE)",
        into: "ADD(2, ONE)",
      },
      Arguments: { x: "2" },
    });
    await client.move("stepIn");
    const frames = await client.frames();
    assert.deepEqual(
      frames.map(({ name, source, line }) => `${name} ${source.name}:${line}`),
      ["invoke ADD add.h:2", "expanding INC main.c:3"],
    );
    assert.deepEqual(await client.scopes(1), { Arguments: { x: "2" } });
    await client.move("restartFrame", { frameId: frames[1].id });
    assert.equal(await client.place(), "invoke INC main.c:3");
    await client.move("stepIn");
    await client.move("stepOut");
    assert.equal(await client.place(), "invoke ADD main.c:3");
    await client.move("next");
    assert.equal(await client.place(), "invoke INC main.c:5");
    assert.equal(await client.move("stepBack"), "step");
    assert.equal((await client.scopes()).Step.into, "((1) + (4))");
  },
);

scenario(
  "stepping in shows the steps that `trace` prints, and stepping back retraces them",
  async (t) => {
    const client = await startProject(t);
    await client.begin({ program: "src/main.c", library: true });
    const here = async () => (await client.frames())[0].name.split(" ")[0];
    const forwards = [await here()];
    const words = ["trace", "src/main.c", "-p", ".", "--json"];
    const traced = execFileSync("macrolens", words, {
      cwd: client.folder,
      env,
      encoding: "utf8",
    });
    const rules = traced
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).rule)
      .filter(Boolean);
    while (forwards.length < rules.length)
      forwards.push(await client.move("stepIn").then(here));
    assert.deepEqual(forwards, rules);
    for (const rule of rules.toReversed().slice(1))
      assert.equal(await client.move("stepBack").then(here), rule);
    assert.equal(await client.move("stepBack"), "entry");
  },
);

scenario(
  "a column counts UTF-16 units, and lines may count from 0",
  async (t) => {
    const client = await startProject(t);
    await client.initializeRequest({
      adapterID: "macrolens",
      linesStartAt1: false,
      columnsStartAt1: false,
    });
    await client.launchRequest({ file: "src/main.c", line: "3", column: 34 });
    assert.deepEqual(verified(await client.breakOnLines("src/main.c", 3, 4)), [
      false,
      true,
    ]);
    await client.move("configurationDone");
    const [{ name, line, column }] = await client.frames();
    assert.deepEqual([name, line, column], ["invoke ONE", 2, 33]);
  },
);

scenario(
  "it continues both ways to lines and macros, and ends only from the last step",
  async (t) => {
    const client = await startProject(t);
    const first = await client.begin(
      { file: "src/main.c", stopOnEntry: false },
      async () => {
        assert.deepEqual(
          verified(await client.breakOnLines("src/main.c", 2, 4, 5)),
          [true, false, true],
        );
        assert.match(
          (await client.breakOnLines("unread.h", 1))[0].message,
          /never reads/,
        );
      },
    );
    assert.deepEqual(
      [first, await client.place()],
      ["breakpoint", "invoke INC main.c:2"],
    );
    await client.move("continue");
    assert.equal(await client.place(), "invoke INC main.c:5");
    assert.deepEqual(verified(await client.breakOnMacros("ADD", "NONE")), [
      true,
      false,
    ]);
    assert.equal(await client.move("reverseContinue"), "function breakpoint");
    assert.equal(await client.place(), "invoke ADD main.c:3");
    await client.breakOnMacros();
    await client.breakOnLines("inc/add.h", 1);
    await client.move("reverseContinue");
    assert.deepEqual((await client.scopes()).Arguments, { a: "2", b: "ONE" });
    await client.breakOnLines("inc/add.h");
    await client.breakOnLines("src/main.c");
    assert.equal(await client.move("continue"), "step");
    assert.equal((await client.scopes()).Step.after, "int d = ((5) + (1));");
    assert.equal(await client.move("continue"), "terminated");
  },
);

scenario(
  "a library's macro is stepped over, unless the user steps or breaks into it",
  async (t) => {
    const text =
      "#include <sys/wait.h>\nint a = WIFEXITED(1);\nint b = WIFEXITED(2);\nint c = WIFEXITED(3);\n";
    const client = await startText(t, text);
    await client.begin({ file: "main.c", line: 2 });
    await client.move("next");
    assert.equal(await client.place(), "invoke WIFEXITED main.c:3");
    await client.move("stepIn");
    await client.move("stepIn");
    assert.match(await client.place(), /^invoke __WIFEXITED wait.h:/);
    await client.move("stepOut");
    await client.breakOnMacros("__WTERMSIG");
    await client.move("reverseContinue");
    await client.move("reverseContinue");
    assert.deepEqual(Object.values((await client.scopes()).Arguments), ["1"]);
    await client.move("stepIn");
    assert.match(await client.place(), /^substitute waitstatus.h:/);
  },
);

scenario("it stops at an error, whose cause is in the console", async (t) => {
  const client = await startText(
    t,
    "#define CAT(a, b) a##b\nCAT(x, y)\nCAT(+, z)\nCAT(v, w)\n",
  );
  const stopAt = (...filters) =>
    client.setExceptionBreakpointsRequest({ filters });
  await client.begin({ file: "main.c" }, () => stopAt("errors"));
  assert.match(client.printed, /^error.*`\+`.*`z`/);
  assert.ok(!client.printed.includes("\x1b"));
  await client.breakOnLines("main.c", 4);
  assert.equal(await client.move("continue"), "exception");
  assert.equal(await client.move("continue"), "breakpoint");
  assert.equal(await client.move("reverseContinue"), "exception");
  await stopAt();
  await client.move("stepBack");
  assert.equal(await client.move("continue"), "breakpoint");
});

const MACHINE = `#include <metalang99.h>
#define TWICE_IMPL(x) v(x x)
#define TWICE_ARITY 1
ML99_LIST_EVAL(ML99_listMap(v(TWICE), ML99_list(v(a, b))))
`;

scenario(
  "the machine has K, F, A and C, and built-in headers have their text",
  async (t) => {
    const client = await startText(t, MACHINE);
    await client.begin({ file: "main.c", line: 4 }, () =>
      client.breakOnMacros("TWICE"),
    );
    await client.move("continue");
    const { Arguments, Before, After } = await client.scopes();
    assert.deepEqual(Arguments, { x: "a" });
    for (const state of [Before, After])
      assert.deepEqual(Object.keys(state), ["K", "F", "A", "C"]);
    assert.match(After.C, /^v\(a a\)/);
    assert.equal(Object.values(Before.K).at(-1), "halt");
    assert.equal(
      await client.evaluate(
        "ML99_EVAL(ML99_call(TWICE, ML99_add(v(1), v(2))))",
      ),
      "3 3",
    );

    const { source, line } = (await client.frames()).find(
      (frame) => frame.source.sourceReference,
    );
    const { content } = (await client.sourceRequest(source)).body;
    assert.match(content.split("\n")[line - 1], /ML99_/);
  },
);

scenario(
  "the console has the macros of the step, whatever happens on disk",
  async (t) => {
    const lines = [
      "#define N 1",
      "#define F(x) x + N",
      "F(__COUNTER__)",
      "#undef N",
      "#define N 2",
      "F(0)",
      "#undef F",
      "N",
    ];
    const client = await startText(t, lines.join("\n"));
    await client.begin({ file: "main.c", line: 3 });
    writeFileSync(join(client.folder, "main.c"), "gone");
    assert.equal(await client.evaluate("__COUNTER__"), "0");
    // Each step, so the last one before a directive too. `F` is no less a macro inside itself.
    const seen = [];
    do
      seen.push(
        `${(await client.frames()).at(-1).line}: ${await client.evaluate("F(N)")}`,
      );
    while ((await client.move("stepIn")) === "step");
    assert.deepEqual([...new Set(seen)], ["3: 1 + 1", "6: 2 + 2", "8: F(2)"]);
  },
);

scenario(
  "the console takes directives and reports errors, and hover names things",
  async (t) => {
    const client = await startProject(t);
    await client.begin({ file: "src/main.c", line: 2 });
    assert.equal(
      await client.evaluate("#undef ONE\n#define ONE 9\nINC(0)"),
      "((0) + (9))",
    );
    assert.equal(await client.evaluate("INC(0)", "watch"), "((0) + (1))");
    await assert.rejects(client.evaluate("ADD(1)"), /<console>:1/);
    await assert.rejects(client.evaluate("ADD(1,"), /ADD/);
    assert.equal(await client.evaluate("x", "hover"), "1");
    assert.equal(
      await client.evaluate("ADD", "hover"),
      "#define ADD(a, b) ((a) + (b))",
    );
    await assert.rejects(client.evaluate("int", "hover"), /no macro/);
  },
);

scenario(
  "it launches on a header's line, with options, and without debugging",
  async (t) => {
    const client = await startProject(t);
    await client.begin({ file: "inc/add.h", line: 2 });
    assert.equal(await client.place(), "invoke ADD add.h:2");
    const cwd = join(client.folder, "src");
    const options = ["--", "gcc", "-I../inc", "-DONE=7", "-c", "main.c"];
    assert.equal(
      await client.begin({ file: "main.c", cwd, options, noDebug: true }),
      "terminated",
    );
    assert.match(client.printed, /int d = \(\(5\) \+ \(7\)\);/);
  },
);

scenario("syntax macros and MetaC can be stepped through too", async (t) => {
  const client = await startText(
    t,
    "syntax <exp> dbl(<exp E>) ::= { <E> * 2 }\nint m = dbl(0);\nint n = dbl(1 + 2);\n",
    "a.syn",
  );
  await client.begin({ file: "a.syn", line: 3 });
  assert.match(await client.place(), /dbl a.syn:3$/);
  await assert.rejects(client.evaluate("dbl(1)"), /Only C/);
  await client.begin({ file: resolve("public/examples/explorer.mc") });
  assert.ok((await client.scopes()).Step.step);
});

scenario(
  "a wrong launch or request says why, and the adapter goes on",
  async (t) => {
    const client = await startProject(t);
    await assert.rejects(client.frames(), /launch a file first/);
    for (const [configuration, reason] of [
      [{}, /missing field `file`/],
      [{ file: "none.c" }, /cannot read `none.c`/],
      [{ file: "-", options: ["--compiler", "cc"] }, /is no file/],
      [{ file: "src/main.c", line: 0 }, /from 1/],
      [{ file: "src/main.c", line: 4 }, /no macro is called on this line/],
      [{ file: "src/main.c", line: 99 }, /has no line 99/],
      [
        { file: "src/main.c", line: 2, options: ["--compiler", "cc"] },
        /cannot find the header `add.h`/,
      ],
      [
        { file: "src/main.c", options: ["--nonsense"] },
        /in `options`.*--nonsense/,
      ],
      [{ file: "src/main.c", cwd: "nowhere" }, /cannot work in/],
    ])
      await assert.rejects(client.launch(configuration), reason);
    client._adapterProcess.stdin.write("Content-Length: 3\r\n\r\n{{{");
    await client.begin({ file: "src/main.c" });
    assert.match(client.printed, /A request cannot be read/);
    await assert.rejects(client.send("readMemory", {}), /not supported/);
    await assert.rejects(
      client.variablesRequest({ variablesReference: 99 }),
      /not of this step/,
    );
    await assert.rejects(
      client.sourceRequest({ sourceReference: 9999 }),
      /no such file/,
    );
    assert.equal(await client.place(), "invoke INC main.c:2");
  },
);

scenario(
  "a launch that would never end makes way for disconnecting",
  async (t) => {
    const client = await startText(t, ENDLESS.text);
    await client.initializeRequest();
    const launched = client.launchRequest({
      file: "main.c",
      options: ENDLESS.options,
    });
    await Promise.all([
      assert.rejects(launched, /cancelled/),
      client.disconnectRequest(),
    ]);
  },
);

scenario("a long search for a breakpoint can be paused", async (t) => {
  const client = await startText(
    t,
    ENDLESS.text.replace(/A60\n$/, "A22\nA1\n"),
  );
  await client.begin({ file: "main.c" }, () =>
    client.breakOnLines("main.c", 63),
  );
  // Both are written at once, so the pause is there before the search is under way.
  const { stdin } = client._adapterProcess;
  stdin.cork();
  const answers = [
    client.move("continue"),
    client.pauseRequest({ threadId: 1 }),
  ];
  stdin.uncork();
  assert.equal((await Promise.all(answers))[0], "pause");
  assert.equal((await client.frames()).at(-1).line, 62);
  assert.equal(await client.move("continue"), "breakpoint");
});

scenario(
  "a launch on a line prints that call's findings, and no other's",
  async (t) => {
    const client = await startText(
      t,
      "#define DOUBLE(x) x * 2\nint a = DOUBLE(1 + 1);\nint b = DOUBLE(2 + 2);\n",
    );
    await client.begin({ file: "main.c", line: 3 });
    assert.match(client.printed, /precedence[^]*2 \+ 2/);
    assert.doesNotMatch(client.printed, /1 \+ 1/);
  },
);
