// Running and timing whole processes, and printing tables.
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export type Command = [string, ...string[]];

export const MACROLENS = resolve("target/release/macrolens");
export const ONLY_PREPROCESS = ["-E", "-P", "-ftrack-macro-expansion=0"];
export const GCC: Command = ["gcc", ...ONLY_PREPROCESS];
export const scratch = mkdtempSync(join(tmpdir(), "macrolens-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** What compilers have said is kept apart from the user's own cache. */
export const CACHE = join(scratch, "cache");
export const ENVIRONMENT = { ...process.env, MACROLENS_CACHE: CACHE };

const ROUNDS = 5;
/** Within a round, a quick command is repeated for about this long. */
const ROUND_MILLISECONDS = 400;

export const workloads = (folder: string): string[] =>
  readdirSync(`benches/${folder}`).map((name) => `benches/${folder}/${name}`);

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** `folder` is the working folder, here and below. */
export function finish(
  [program, ...rest]: Command,
  folder = ".",
): SpawnSyncReturns<string> {
  return spawnSync(program, rest, {
    cwd: folder,
    env: ENVIRONMENT,
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
}

/** The output, or null if the command failed or is missing. */
export function outputOf(command: Command, folder = "."): string | null {
  const finished = finish(command, folder);
  return finished.status === 0 ? finished.stdout : null;
}

/** The output of a command that has to work. */
export function succeed(command: Command, folder = "."): string {
  const { status, stdout, stderr, error } = finish(command, folder);
  if (status !== 0)
    throw new Error(
      `${shellLine(command)} failed: ${error?.message ?? stderr}`,
    );
  return stdout;
}

export function shellLine(words: string[]): string {
  return words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
}

/** The tokens, one to a line, so that results can be compared whatever their spacing. */
export function tokens(text: string | null): string | undefined {
  return text?.match(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\w+|\S/g)?.join("\n");
}

/**
 * Median milliseconds for each command. They take turns, so that a busy moment slows them alike.
 * A command's preparation comes before each of its runs, and is not timed.
 */
export function time(
  commands: Command[],
  folder = ".",
  preparations = new Map<Command, Command>(),
): number[] {
  const report = join(scratch, "times.json");
  const rounds = commands.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, command] of commands.entries()) {
      const runs = Math.ceil(
        ROUND_MILLISECONDS / (rounds[index]?.[0] ?? ROUND_MILLISECONDS),
      );
      const prepare = preparations.get(command);
      succeed(
        [
          "hyperfine",
          "-N",
          `--runs=${runs}`,
          `--export-json=${report}`,
          ...(prepare ? [`--prepare=${shellLine(prepare)}`] : []),
          shellLine(command),
        ],
        folder,
      );
      const { results } = JSON.parse(readFileSync(report, "utf8")) as {
        results: [{ median: number }];
      };
      rounds[index]?.push(1000 * results[0].median);
    }
  }
  return rounds.map(median);
}

export interface Usage {
  seconds: number;
  /** On all cores together. */
  processorSeconds: number;
  peakMegabytes: number;
}

/** What one run takes, with its children. The times are in whole hundredths of a second. */
export function usageOf(command: Command, folder = "."): Usage {
  const report = join(scratch, "usage.txt");
  succeed(
    ["/usr/bin/time", "-f%e %U %S %M", `-o${report}`, ...command],
    folder,
  );
  const [seconds = NaN, user = NaN, system = NaN, kilobytes = NaN] =
    readFileSync(report, "utf8").split(" ").map(Number);
  return {
    seconds,
    processorSeconds: user + system,
    peakMegabytes: kilobytes / 1024,
  };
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
