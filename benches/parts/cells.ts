// What a cell of MetaC's prompt costs beyond its compiler.
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";

import {
  heading,
  MACROLENS,
  median,
  outputOf,
  ratio,
  row,
  scratch,
} from "../measure";

export async function cells(): Promise<void> {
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
