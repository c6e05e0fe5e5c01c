// `make bench`: checks that results agree, and prints the tables of docs/performance.md.
// Arguments name the parts to run; without any, all run.
import { spawn } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";

import { launch, serve } from "../scripts/site";
import {
  type Command,
  duration,
  figure,
  heading,
  MACROLENS,
  median,
  outputOf,
  peakMegabytes,
  ratio,
  row,
  scratch,
  time,
  tokens,
} from "./measure";
import { scrub, typeInto } from "./page";

const GCC: Command = ["gcc", "-E", "-P", "-ftrack-macro-expansion=0"];
const LONG_RUN = "benches/trace/five_million.c";
const real = process.env.ML99_INCLUDE;
const [site, browser] = await Promise.all([serve("/"), launch()]);
const workloads = (folder: string): string[] =>
  readdirSync(`benches/${folder}`).map((name) => `benches/${folder}/${name}`);
const inChromium = (file: string): ReturnType<typeof typeInto> =>
  typeInto(browser, site.url, readFileSync(file, "utf8"));

function assertAgree(file: string, results: (string | null)[]): void {
  if (results.includes(null) || new Set(results.map(tokens)).size !== 1)
    throw new Error(`the results for ${file} differ`);
}

async function metalang99(): Promise<void> {
  if (!real)
    console.log(
      "\nML99_INCLUDE does not name a folder with the real Metalang99 headers, so gcc cannot run these and there are no ratios.",
    );
  heading(
    "Metalang99",
    "Workload",
    "Built-in library",
    "In Chromium",
    ...(real ? ["Real headers", "gcc"] : []),
  );
  for (const file of workloads("metalang99")) {
    const withReal: Command[] = real
      ? [
          [MACROLENS, "expand", `-I${real}`, file],
          [...GCC, `-I${real}`, file],
        ]
      : [];
    const commands: Command[] = [[MACROLENS, "expand", file], ...withReal];
    const page = await inChromium(file);
    assertAgree(file, [
      page.result,
      ...commands.map(outputOf),
      ...(real
        ? [outputOf([MACROLENS, "expand", "--plain", `-I${real}`, file])]
        : []),
    ]);
    const [builtIn = NaN, supplied = NaN, gcc] = time(commands);
    const cells = gcc
      ? [
          ...[builtIn, page.milliseconds, supplied].map((ours) =>
            ratio(gcc / ours),
          ),
          duration(gcc),
        ]
      : [builtIn, page.milliseconds].map(duration);
    row(basename(file, ".c"), ...cells);
  }
}

async function plain(): Promise<void> {
  heading(
    "Plain preprocessing",
    "Workload",
    "Natively",
    "In Chromium",
    "Fastest correct peer",
  );
  const clang = outputOf(["clang-19", "--version"]) ? "clang-19" : "clang";
  for (const file of workloads("cpp")) {
    const ours: Command = [MACROLENS, "expand", "-isystem/usr/include", file];
    const page = await inChromium(file);
    const expected = outputOf([...GCC, file]);
    assertAgree(file, [expected, outputOf(ours), page.result]);
    const others: Command[] = [
      [clang, "-E", "-P", file],
      ["tcc", "-E", "-P", file],
    ];
    const peers: Command[] = [
      [...GCC, file],
      ...others.filter((peer) => tokens(outputOf(peer)) === tokens(expected)),
    ];
    const [native = NaN, ...times] = time([ours, ...peers]);
    const best = Math.min(...times);
    row(
      basename(file, ".c"),
      ratio(best / native),
      ratio(best / page.milliseconds),
      `${peers[times.indexOf(best)]?.[0]}, ${duration(best)}`,
    );
  }
}

function growth(): void {
  const items = (count: number): string =>
    Array.from({ length: count }, (_, index) => `x${index}`).join(", ");
  const machine = (terms: string): string =>
    `#include <metalang99.h>\n#define add_IMPL(acc, x) v(acc x)\n#define add_ARITY 2\nML99_EVAL(${terms})`;
  const programs: Record<string, (count: number) => string> = {
    "A list, mapped and reversed": (count) =>
      machine(
        `ML99_listReverse(ML99_listMap(v(ML99_id), ML99_list(v(${items(count)}))))`,
      ),
    "A growing accumulator": (count) =>
      machine(`ML99_listFoldl(v(add), v(), ML99_list(v(${items(count)})))`),
    "Variable arguments, one by one": (count) =>
      machine(`ML99_variadicsForEach(v(ML99_braced), v(${items(count)}))`),
    "Nested calls": (count) =>
      `#define F(x) [x]\n${"F(".repeat(count)}${")".repeat(count)}`,
    "Syntax macros: lines of input": (count) =>
      `syntax <exp> sq (<exp E>) ::= { <E> * <E> }\nvoid f(int a) {\n${"a = sq(a + 1) - 2;\n".repeat(count)}}`,
    "Syntax macros: a metamorph list": (count) =>
      `syntax <exps> all <m: exps A> ::= { <A> } metamorph <exps> m --> <id I> ::= { <I> }\nmetamorph <exps> m --> <id I>, <m: exps A> ::= { <I>, <A> }\nint a[] = { all ${items(count)} };`,
    "Lines of input": (count) =>
      `#define F(x) (x + 1)\n${"int a = F(F(2));\n".repeat(count)}`,
  };
  heading("From 10,000 items to 100,000", "Program", "Time", "Memory");
  for (const [name, program] of Object.entries(programs)) {
    const commands = [10_000, 100_000].map((count): Command => {
      writeFileSync(join(scratch, `${count}.c`), program(count));
      return [
        MACROLENS,
        "expand",
        `--lang=${name.startsWith("Syntax") ? "syntax" : "c"}`,
        join(scratch, `${count}.c`),
      ];
    });
    row(
      name,
      ...[time(commands), commands.map(peakMegabytes)].map(
        ([small = NaN, large = NaN]) => ratio(large / small),
      ),
    );
  }
}

function reader(): void {
  const procedure = (index: number): string =>
    `int total${index}(int count, charptr name){\n  /* sum */ int sum = ${index};\n  for(int k = 0; k < count; k++){sum += weight(name, k) * 3;}\n  printf("%s: %d", name, sum); return sum;}\n`;
  const texts: Record<string, string> = {
    "C procedures": Array.from({ length: 100_000 }, (_, index) =>
      procedure(index),
    ).join(""),
    "A list of a million different names": Array.from(
      { length: 1_000_000 },
      (_, index) => `element${index}`,
    ).join(", "),
  };
  heading("MetaC's reader", "Text", "Size", "Reading");
  for (const [name, text] of Object.entries(texts)) {
    writeFileSync(join(scratch, "text.mc"), text);
    const megabytesPerSecond = Number(
      outputOf([
        "target/release/examples/reader-speed",
        join(scratch, "text.mc"),
      ]),
    );
    row(
      name,
      `${figure(text.length / 1e6)} MB`,
      `${figure(megabytesPerSecond)} MB/s`,
    );
  }
}

async function cells(): Promise<void> {
  const repl = spawn(MACROLENS, ["repl", "--json"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const answers = createInterface(repl.stdout)[Symbol.asyncIterator]();
  writeFileSync(join(scratch, "bare.c"), "int f(void) { return 1; }\n");
  const ratios: number[] = [];
  for (let cell = 0; cell < 530; cell++) {
    const began = performance.now();
    repl.stdin.write(
      `${JSON.stringify({ input: cell % 2 ? `int_exp(f${cell - 1}())` : `int f${cell}(){return ${cell};}` })}\n`,
    );
    if (!String((await answers.next()).value).includes('"ok":true'))
      throw new Error(`cell ${cell} failed`);
    const between = performance.now();
    if (cell < 35 || cell >= 500)
      outputOf([
        "gcc",
        "-shared",
        "-fPIC",
        join(scratch, "bare.c"),
        "-o",
        join(scratch, "bare.so"),
      ]);
    ratios.push((between - began) / (performance.now() - between));
  }
  repl.stdin.end();
  heading(
    "A trivial cell against a bare `gcc -shared` of one line",
    "Cells 5 to 34",
    "Cells 500 to 529",
  );
  row(
    ...[ratios.slice(5, 35), ratios.slice(500)].map((some) =>
      ratio(median(some)),
    ),
  );
}

async function traces(): Promise<void> {
  heading(
    "Traces, natively",
    "Workload",
    "Steps",
    "With hidden ones",
    "Recording against untraced",
    "Slowest jump",
  );
  for (const file of [
    ...workloads("metalang99"),
    ...workloads("cpp"),
    LONG_RUN,
  ]) {
    const costs = outputOf([
      "target/release/examples/trace-costs",
      file,
      "/usr/include",
    ]);
    const { shown, all, overhead, slowestJump } = JSON.parse(
      costs ?? "",
    ) as Record<"shown" | "all" | "overhead" | "slowestJump", number>;
    row(
      basename(file, ".c"),
      figure(shown),
      figure(all),
      ratio(overhead),
      duration(slowestJump),
    );
  }
  heading(
    "Traces, in Chromium",
    "Workload",
    "Steps",
    "Worker's memory",
    "Jump: median, slowest",
    "Next step: median, slowest",
  );
  for (const file of [LONG_RUN, "benches/cpp/boost_product.c"]) {
    const { steps, megabytes, jumps, nextSteps } = await scrub(
      browser,
      site.url,
      readFileSync(file, "utf8"),
    );
    const spread = (times: number[]): string =>
      `${figure(median(times))}, ${duration(Math.max(...times))}`;
    row(
      basename(file, ".c"),
      figure(steps),
      `${figure(megabytes)} MB`,
      spread(jumps),
      spread(nextSteps),
    );
  }
}

try {
  const chosen = process.argv.slice(2);
  for (const [name, part] of Object.entries({
    metalang99,
    plain,
    growth,
    reader,
    cells,
    traces,
  })) {
    if (chosen.length === 0 || chosen.includes(name)) await part();
  }
} finally {
  await browser.close();
  site.server.close();
}
