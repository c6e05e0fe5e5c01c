import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { folderWith as namedFolderWith } from "../browser/command.js";

export { environment as env } from "../browser/command.js";

/** Its name has what a URI must escape. */
export const folderWith = (files) =>
  realpathSync(namedFolderWith(files, "é #1"));

/** Writes a compile_commands.json in which `file` has these flags. */
export function describeBuild(folder, file, ...flags) {
  const command = {
    directory: folder,
    file,
    arguments: ["gcc", ...flags, "-c", file],
  };
  writeFileSync(
    join(folder, "compile_commands.json"),
    JSON.stringify([command]),
  );
}

/** Its last line takes 2^60 expansions, and the options let it. */
export const ENDLESS = {
  text:
    "#define A0\n" +
    Array.from(
      { length: 60 },
      (_, n) => `#define A${n + 1} A${n} A${n}\n`,
    ).join("") +
    "A60\n",
  options: ["--max-steps", "9000000000000000000"],
};
