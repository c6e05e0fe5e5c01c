// The extension's settings, as the program's arguments.
import { workspace } from "vscode";

const settings = () => workspace.getConfiguration("macrolens");

/** Nothing for a setting that is empty, so that the program's default holds. */
function flag(name: string, setting: string): string[] {
  const value = settings().get(setting, "");
  return value ? [`${name}=${value}`] : [];
}

export const programPath = () => settings().get("path", "") || "macrolens";

/** They may end in `-- COMMAND`, so they must come last on a command line. */
export const compileOptions = () => settings().get<string[]>("options", []);

export const allowFlags = () =>
  settings()
    .get<string[]>("allow", [])
    .map((code) => `--allow=${code}`);

export const baseFlag = () => flag("--base", "linkBase");

export const siteFlag = () => flag("--site", "siteFolder");

/** Where the relative paths in these settings start. */
export const projectFolder = () => workspace.workspaceFolders?.[0]?.uri.fsPath;
