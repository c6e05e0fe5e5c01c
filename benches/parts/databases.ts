// How `check -p` grows with the number of files. This is the second table of `commands`.
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

import {
  type Command,
  figure,
  finish,
  heading,
  MACROLENS,
  median,
  ratio,
  row,
  scratch,
  type Usage,
  usageOf,
} from "../measure";
import { gobject, pythonExtension } from "../real_files";

const SIZES = [50, 500];
const ROUNDS = 3;
const HEADER = "#define DOUBLE(x) x + x\nint in_header = DOUBLE(1) * 3;\n";

/** Copies of two real files, each with a mistake of its own and one in a header that all share. */
function writeProject(size: number): { folder: string; names: string[] } {
  const folder = mkdtempSync(join(scratch, "project-"));
  writeFileSync(join(folder, "shared.h"), HEADER);
  const models = [gobject(), pythonExtension()];
  const entries = Array.from({ length: size / models.length }, (_, copy) =>
    models.map(({ path, command }) => {
      const file = `${copy}_${basename(path)}`;
      const mistake = `#include "shared.h"\nint own = DOUBLE(2) * 3;\n`;
      writeFileSync(join(folder, file), readFileSync(path, "utf8") + mistake);
      const words = command.map((word) => (word === path ? file : word));
      return { directory: folder, file, arguments: words };
    }),
  ).flat();
  writeFileSync(join(folder, "compile_commands.json"), JSON.stringify(entries));
  return { folder, names: entries.map(({ file }) => file) };
}

/** The command for a new project, once it is seen to find each mistake once and in order. */
function checkOfProject(size: number): Command {
  const { folder, names } = writeProject(size);
  const check: Command = [MACROLENS, "check", "-p", folder];
  const { stderr } = finish([...check, "--diagnostics=json"]);
  const found = stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as { code?: string; file?: string });
  const files = found.map(({ code, file = "" }) =>
    code === "precedence" ? basename(file) : code,
  );
  if (files.join() !== ["shared.h", ...names].join())
    throw new Error(`check of ${size} files finds other mistakes:\n${stderr}`);
  return check;
}

export function checkDatabases(): void {
  const checks = SIZES.map(checkOfProject);
  const rounds = Array.from({ length: ROUNDS }, () =>
    checks.map((check) => usageOf(check)),
  );
  const medians = (measure: (usage: Usage) => number): number[] =>
    SIZES.map((_, index) =>
      median(rounds.map((round) => round.map(measure)[index] ?? NaN)),
    );
  const growth = ([small = NaN, large = NaN]: number[]): string =>
    ratio(large / small);
  heading(
    `\`check -p\` from ${SIZES.join(" files to ")}`,
    "Time",
    "Memory",
    ...SIZES.map((size) => `Cores used by ${size}`),
  );
  row(
    growth(medians((usage) => usage.seconds)),
    growth(medians((usage) => usage.peakMegabytes)),
    ...medians((usage) => usage.processorSeconds / usage.seconds).map(figure),
  );
}
