// The one way to the `macrolens` program, so that no process starts without trust.
import { execFile } from "node:child_process";
import { basename, resolve } from "node:path";
import { promisify } from "node:util";
import { commands, window, workspace } from "vscode";

import { programPath, projectFolder } from "./settings";

const TIMEOUT = 30_000;
/** The exit status for a wrong command line. */
const WRONG_CALL = 2;

/** The program to run; or nothing, and the user has been told why. */
export async function findProgram(): Promise<string | undefined> {
  if (!requireTrust()) return undefined;
  const path = programPath();
  const isName = basename(path) === path;
  const program = isName ? path : resolve(projectFolder() ?? "", path);
  try {
    await promisify(execFile)(program, ["--version"], { timeout: TIMEOUT });
    return program;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    showSettingsError(
      code === "ENOENT"
        ? `Macrolens cannot find the program "${program}". Install it, or set macrolens.path to where it is.`
        : `Macrolens cannot run "${program}", which macrolens.path names: ${message}`,
    );
    return undefined;
  }
}

/**
 * What the program says against these arguments, in a trial with no input. A language client
 * would take that for a crash, and retry without showing it.
 */
export function complaintAbout(
  program: string,
  args: string[],
): Promise<string | undefined> {
  return new Promise((done) => {
    const options = { cwd: projectFolder(), timeout: TIMEOUT };
    const trial = execFile(program, args, options, (error, _output, errors) =>
      done(error?.code === WRONG_CALL ? errors.split("\n")[0] : undefined),
    );
    trial.stdin?.end();
  });
}

/** Whether the workspace is trusted. If not, the user is told why that matters. */
export function requireTrust(): boolean {
  if (workspace.isTrusted) return true;
  void window
    .showWarningMessage(
      "Macrolens runs the project's compiler, so it starts nothing until you trust this workspace.",
      "Manage Workspace Trust",
    )
    .then(
      (chosen) => chosen && commands.executeCommand("workbench.trust.manage"),
    );
  return false;
}

export function showSettingsError(message: string): void {
  void window
    .showErrorMessage(message, "Open Settings")
    .then(
      (chosen) =>
        chosen &&
        commands.executeCommand("workbench.action.openSettings", "macrolens."),
    );
}
