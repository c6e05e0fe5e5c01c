// The files of benches/real, each with the command that compiles it.
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  writeFileSync,
} from "node:fs";
import { basename, extname, join, resolve } from "node:path";

import {
  type Command,
  MACROLENS,
  ONLY_PREPROCESS,
  scratch,
  succeed,
  workloads,
} from "./measure";

export interface RealFile {
  path: string;
  /** As a build would run it, with `-c` and the file. */
  command: Command;
  /** Where the build would run it. */
  folder: string;
  /** The last line with this text has a macro call. */
  call: string;
}

/** Splits a line into words as the shell does. */
function wordsOf(line: string): Command {
  const words = succeed(["sh", "-c", `printf '%s\\0' ${line}`]);
  return words.split("\0").slice(0, -1) as Command;
}

function compiledBy(line: string, file: string, call: string): RealFile {
  const path = resolve("benches/real", file);
  return { path, command: [...wordsOf(line), "-c", path], folder: ".", call };
}

/** A fresh copy of the module, which Kbuild compiles once to tell its command. */
export function kernelModule(): RealFile {
  const copy = mkdtempSync(join(scratch, "module-"));
  for (const name of ["kernel_module.c", "demo_trace.h"])
    copyFileSync(join("benches/real", name), join(copy, name));
  writeFileSync(
    join(copy, "Kbuild"),
    "obj-m := kernel_module.o\nccflags-y := -I$(src)\n",
  );
  const kernel = readdirSync("/usr/src")
    .map((name) => join("/usr/src", name))
    .findLast(
      (path) => path.endsWith("-amd64") && existsSync(join(path, ".config")),
    );
  if (!kernel) throw new Error("linux-headers-amd64 is not installed");
  const log = succeed(["make", `M=${copy}`, "V=1", "kernel_module.o"], kernel);
  // After a semicolon the line goes on with objtool.
  const line = /^.* -c -o [^;\n]*/m.exec(log)?.[0];
  if (!line) throw new Error(`Kbuild printed no compile command:\n${log}`);
  return {
    path: join(copy, "kernel_module.c"),
    command: wordsOf(line),
    folder: kernel,
    call: "min(a, lim)",
  };
}

export const gobject = (): RealFile =>
  compiledBy(
    "gcc $(pkg-config --cflags gio-2.0)",
    "gobject.c",
    "G_DEFINE_TYPE(",
  );

export const pythonExtension = (): RealFile =>
  compiledBy(
    "gcc $(/usr/bin/python3-config --cflags)",
    "python_extension.c",
    "Py_INCREF(",
  );

/** All of them, and SQLite's amalgamation if there is one. Says so if there is not. */
export function realFiles(): RealFile[] {
  const files = [
    kernelModule(),
    gobject(),
    pythonExtension(),
    compiledBy("g++ -std=c++17", "googletest.cpp", "EXPECT_EQ("),
    compiledBy("g++ -std=c++17", "catch2.cpp", "REQUIRE("),
    compiledBy("g++ -std=gnu++20", "standard_library.cpp", "assert("),
  ];
  const known = files.map(nameOf);
  for (const path of workloads("real")) {
    if (
      [".c", ".cpp"].includes(extname(path)) &&
      !known.includes(basename(path))
    )
      throw new Error(`${path} has no command in benches/real_files.ts`);
  }
  const sqlite = process.env.SQLITE_AMALGAMATION;
  if (sqlite)
    files.push(compiledBy("gcc", resolve(sqlite), "return SQLITE_SOURCE_ID;"));
  else
    console.log(
      "\nSQLITE_AMALGAMATION does not name a sqlite3.c, so its row is left out.",
    );
  return files;
}

export const nameOf = (file: RealFile): string => basename(file.path);

/** `macrolens WORDS -- COMMAND`. */
export function ours(file: RealFile, ...words: string[]): Command {
  return [MACROLENS, ...words, "--", ...file.command];
}

/** The file's command, made to do no more than preprocess to standard output. */
export function onlyPreprocessing({
  command: [compiler, ...words],
}: RealFile): Command {
  const isOtherWork = (word: string): boolean =>
    /^(-c$|-o$|-g|-M|-Wp,-M)/.test(word);
  const takesValue = (word = ""): boolean => /^-(o|MF|MT|MQ)$/.test(word);
  const kept = words.filter(
    (word, index) => !isOtherWork(word) && !takesValue(words[index - 1]),
  );
  return [compiler, ...ONLY_PREPROCESS, ...kept];
}
