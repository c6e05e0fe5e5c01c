// Running and timing whole processes, and printing tables.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export type Command = [string, ...string[]];

export const MACROLENS = resolve("target/release/macrolens");
export const ONLY_PREPROCESS = ["-E", "-P", "-ftrack-macro-expansion=0"];
export const GCC: Command = ["gcc", ...ONLY_PREPROCESS];
export const scratch = mkdtempSync(join(tmpdir(), "macrolens-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const ROUNDS = 5;
/** Within a round, a quick command is repeated for about this long. */
const ROUND_MILLISECONDS = 400;

export const workloads = (folder: string): string[] =>
  readdirSync(`benches/${folder}`).map((name) => `benches/${folder}/${name}`);

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** The output, or null if the command failed or is missing. */
export function outputOf([program, ...rest]: Command): string | null {
  const finished = spawnSync(program, rest, {
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  return finished.status === 0 ? finished.stdout : null;
}

/** The tokens, one to a line, so that results can be compared whatever their spacing. */
export function tokens(text: string | null): string | undefined {
  return text?.match(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\w+|\S/g)?.join("\n");
}

/**
 * Median milliseconds for each command. They take turns, so that a busy moment slows them alike.
 */
export function time(commands: Command[]): number[] {
  const report = join(scratch, "times.json");
  const rounds = commands.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, command] of commands.entries()) {
      const runs = Math.ceil(
        ROUND_MILLISECONDS / (rounds[index]?.[0] ?? ROUND_MILLISECONDS),
      );
      const quoted = command
        .map((word) => `'${word.replaceAll("'", "'\\''")}'`)
        .join(" ");
      if (
        outputOf([
          "hyperfine",
          "-N",
          `--runs=${runs}`,
          `--export-json=${report}`,
          quoted,
        ]) === null
      )
        throw new Error(`${quoted} failed`);
      const { results } = JSON.parse(readFileSync(report, "utf8")) as {
        results: [{ median: number }];
      };
      rounds[index]?.push(1000 * results[0].median);
    }
  }
  return rounds.map(median);
}

export function peakMegabytes(command: Command): number {
  const report = join(scratch, "memory.txt");
  outputOf(["/usr/bin/time", "-f%M", `-o${report}`, ...command]);
  return Number(readFileSync(report, "utf8").trim().split("\n").at(-1)) / 1024;
}

export function assertAgree(file: string, results: (string | null)[]): void {
  if (results.includes(null) || new Set(results.map(tokens)).size !== 1)
    throw new Error(`the results for ${file} differ`);
}

export function heading(title: string, ...columns: string[]): void {
  console.log(
    `\n### ${title}\n\n| ${columns.join(" | ")} |\n|---|${"--:|".repeat(columns.length - 1)}`,
  );
}

export function row(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export const figure = (value: number): string =>
  value.toLocaleString("en", { maximumFractionDigits: value < 20 ? 1 : 0 });
export const ratio = (value: number): string => `${figure(value)}×`;
export const duration = (milliseconds: number): string =>
  `${figure(milliseconds)} ms`;
