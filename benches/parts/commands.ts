// What the other commands cost against `expand`.
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";

import {
  assertAgree,
  type Command,
  duration,
  finish,
  heading,
  ratio,
  row,
  scratch,
  shellLine,
  succeed,
  time,
} from "../measure";
import {
  nameOf,
  onlyPreprocessing,
  ours,
  type RealFile,
  realFiles,
} from "../real_files";
import { checkDatabases } from "./databases";

function placeOfCall({ path, call }: RealFile): string {
  const index = readFileSync(path, "utf8")
    .split("\n")
    .findLastIndex((line) => line.includes(call));
  if (index < 0) throw new Error(`${path} has no line with ${call}`);
  return `${path}:${index + 1}`;
}

/**
 * A script that passes for the compiler, but runs its syntax check only once and after that repeats
 * the answer. `--no-syntax-check` would also leave out our own work of writing the text for the
 * compiler and of reading its answer.
 */
function repeatingCompiler(compiler: string): {
  script: string;
  hasAnswer: () => boolean;
} {
  const folder = mkdtempSync(join(scratch, "compiler-"));
  const script = join(folder, compiler);
  const text = `#!/bin/sh
case "$*" in *-fsyntax-only*) ;; *) exec ${shellLine([compiler])} "$@" ;; esac
if [ ! -e "$0.status" ]; then
  ${shellLine([compiler])} "$@" 2>"$0.report"
  echo $? >"$0.status"
fi
if [ -s "$0.report" ]; then cat "$0.report" >&2; fi
read -r status <"$0.status"
exit "$status"
`;
  writeFileSync(script, text, { mode: 0o755 });
  return { script, hasAnswer: () => existsSync(`${script}.status`) };
}

/** `explain` without its compiler's time, once it is seen to say the same as with the compiler. */
function explainAlone(file: RealFile, place: string): Command {
  const { script, hasAnswer } = repeatingCompiler(file.command[0]);
  const alone = ours(file, "explain", place, "--compiler", script);
  const accounts = [ours(file, "explain", place), alone, alone].map(
    (command) => {
      const { status, stdout, stderr } = finish(command, file.folder);
      return status === 0 ? stdout + stderr : null;
    },
  );
  assertAgree(`explain ${place}`, accounts);
  if (!hasAnswer()) throw new Error(`explain ${place} checks no syntax`);
  return alone;
}

/** `expand`, `explain` and `reduce` must give the same for the line, and that as gcc does. */
function assertCallAgrees(file: RealFile, place: string): void {
  const output = (...words: string[]): string =>
    succeed(ours(file, ...words), file.folder);
  const account = output("explain", place, "--full", "--no-syntax-check");
  const explained = account.match(/(?<=^It gives\n)( {6}.*\n)+/gm);
  const reduced = join(scratch, `reduced${extname(file.path)}`);
  writeFileSync(reduced, output("reduce", place));
  const standard = file.command.filter((word) => word.startsWith("-std="));
  assertAgree(place, [
    output("expand", place),
    explained?.join("") ?? null,
    succeed([file.command[0], ...standard, "-E", "-P", reduced]),
  ]);
}

export function commands(): void {
  const files = realFiles();
  heading(
    "Time against `expand` of the whole file",
    "File",
    "`expand` at a line",
    "`explain`",
    "`reduce`",
    "`check`",
    "`expand`",
  );
  for (const file of files) {
    const place = placeOfCall(file);
    const expand = ours(file, "expand", file.path);
    const check = ours(file, "check", file.path);
    assertAgree(
      file.path,
      [expand, onlyPreprocessing(file)].map((command) =>
        succeed(command, file.folder),
      ),
    );
    assertCallAgrees(file, place);
    // This is correct code. A `check` that gives up early says so too.
    const { stderr } = finish(check, file.folder);
    if (stderr !== "") throw new Error(`check ${file.path} says: ${stderr}`);
    const [whole = NaN, ...others] = time(
      [
        expand,
        ours(file, "expand", place),
        explainAlone(file, place),
        ours(file, "reduce", place),
        check,
      ],
      file.folder,
    );
    row(
      nameOf(file),
      ...others.map((other) => ratio(other / whole)),
      duration(whole),
    );
  }
  checkDatabases();
}
