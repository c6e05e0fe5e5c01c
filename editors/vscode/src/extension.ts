// What VS Code calls: it joins the parts to their commands and events.
import { commands, type ExtensionContext, window, workspace } from "vscode";

import { debugAtCursor, registerDebugger } from "./debugging";
import { closePage, openPage } from "./page";
import { Server } from "./server";

let server: Server | undefined;

export function activate(context: ExtensionContext): void {
  const log = window.createOutputChannel("Macrolens", { log: true });
  server = new Server(log);
  const restart = () => void server?.restart();
  context.subscriptions.push(
    log,
    ...registerDebugger(),
    commands.registerCommand("macrolens.debugAtCursor", debugAtCursor),
    commands.registerCommand("macrolens.open", () => openPage(log)),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("macrolens")) restart();
    }),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  closePage();
  await server?.dispose();
}
