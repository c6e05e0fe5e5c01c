// "Open in Macrolens": the page of `macrolens open`, in the browser.
import { type ChildProcess, spawn } from "node:child_process";
import { dirname } from "node:path";
import { createInterface } from "node:readline";
import { env, type OutputChannel, Uri, window } from "vscode";

import { placeOf, savedCursor } from "./cursor";
import { findProgram } from "./program";
import { baseFlag, compileOptions, projectFolder, siteFlag } from "./settings";

/** It serves the page until it is ended, so only the latest is kept. */
let serving: ChildProcess | undefined;

export async function openPage(log: OutputChannel): Promise<void> {
  const program = await findProgram();
  const cursor = program && (await savedCursor());
  if (!cursor) return;

  closePage();
  const child = spawn(
    program,
    [
      "open",
      placeOf(cursor),
      "--no-browser",
      ...baseFlag(),
      ...siteFlag(),
      ...compileOptions(),
    ],
    { cwd: projectFolder() ?? dirname(cursor.document.fileName) },
  );
  serving = child;

  createInterface(child.stdout).on("line", (line) => {
    // The file's name comes first on the line, and could look like an address itself.
    const address = /.* is at (http:\S+)/.exec(line)?.[1];
    // This also forwards the port in a remote workspace, so `asExternalUri` must not come first.
    if (address && !child.killed) void env.openExternal(Uri.parse(address));
  });

  let errors = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    errors += text;
    log.append(text);
  });
  child.on("error", (error) => (errors += error.message));
  child.on("close", () => {
    if (child.killed) return;
    void window.showErrorMessage(
      `Macrolens cannot show this file: ${errors.trim() || "the program ended"}`,
    );
  });
}

export function closePage(): void {
  serving?.kill();
  serving = undefined;
}
