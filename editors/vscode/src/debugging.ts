// The debug type `macrolens`, on `macrolens dap`.
import { dirname } from "node:path";
import {
  commands,
  debug,
  DebugAdapterExecutable,
  type DebugConfiguration,
  type Disposable,
  workspace,
  type WorkspaceFolder,
} from "vscode";

import { savedCursor } from "./cursor";
import { findProgram, requireTrust } from "./program";
import { compileOptions, projectFolder } from "./settings";

const TYPE = "macrolens";

export function registerDebugger(): Disposable[] {
  return [
    // The step is shown in the debug view, which VS Code opens by itself only at a breakpoint.
    debug.onDidStartDebugSession(({ type }) => {
      if (type === TYPE) void commands.executeCommand("workbench.view.debug");
    }),
    debug.registerDebugConfigurationProvider(TYPE, {
      resolveDebugConfiguration: (_folder, launch) => orActiveFile(launch),
      resolveDebugConfigurationWithSubstitutedVariables: withDefaults,
    }),
    debug.registerDebugAdapterDescriptorFactory(TYPE, {
      async createDebugAdapterDescriptor() {
        const program = await findProgram();
        if (!program) throw new Error("Macrolens could not be started.");
        return new DebugAdapterExecutable(program, ["dap"]);
      },
    }),
  ];
}

export async function debugAtCursor(): Promise<void> {
  const cursor = requireTrust() && (await savedCursor());
  if (!cursor) return;
  const { document, position } = cursor;
  await debug.startDebugging(workspace.getWorkspaceFolder(document.uri), {
    type: TYPE,
    request: "launch",
    name: "Macro at the cursor",
    file: document.fileName,
    line: position.line + 1,
    column: position.character + 1,
  });
}

/** F5 without a launch.json gives an empty configuration. */
async function orActiveFile(
  launch: DebugConfiguration,
): Promise<DebugConfiguration | undefined> {
  if (launch.request) return launch;
  const cursor = await savedCursor();
  return (
    cursor && {
      ...launch,
      type: TYPE,
      request: "launch",
      name: "Macros of this file",
      file: cursor.document.fileName,
    }
  );
}

async function withDefaults(
  folder: WorkspaceFolder | undefined,
  launch: DebugConfiguration,
): Promise<DebugConfiguration | undefined> {
  // Giving up here is quiet; a failure to start the adapter would add a dialog to our message.
  if (!(await findProgram())) return undefined;
  // Relative paths start at the folder of the file that they are written in.
  const home = launch.options ? folder?.uri.fsPath : projectFolder();
  return {
    cwd: home ?? dirname(launch.file ?? ""),
    options: compileOptions(),
    ...launch,
  };
}
