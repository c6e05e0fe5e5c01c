// The client of `macrolens lsp`, which gives findings, hovers and actions.
import { env, type LogOutputChannel, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { LANGUAGES } from "./cursor";
import { complaintAbout, findProgram, showSettingsError } from "./program";
import {
  allowFlags,
  baseFlag,
  compileOptions,
  projectFolder,
} from "./settings";

/** What a file's expansion depends on, apart from its own text. */
const WATCHED =
  "**/{compile_commands.json,*.h,*.hh,*.hpp,*.hxx,*.inc,*.inl,*.ipp,*.tcc,*.def}";

export class Server {
  private client: LanguageClient | undefined;
  private readonly watcher = workspace.createFileSystemWatcher(WATCHED);
  /** Starts and stops take turns, so that quick changes of the settings leave one server. */
  private lastTurn = Promise.resolve();

  constructor(private readonly log: LogOutputChannel) {}

  restart(): Promise<void> {
    return this.inTurn(async () => {
      await this.stop();
      // No message here: nobody has asked for anything yet.
      if (workspace.isTrusted) await this.start();
    });
  }

  dispose(): Promise<void> {
    this.watcher.dispose();
    return this.inTurn(() => this.stop());
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    this.lastTurn = this.lastTurn
      .then(work)
      .catch((error) => this.log.error(error));
    return this.lastTurn;
  }

  private async start(): Promise<void> {
    const command = await findProgram();
    if (!command) return;
    const args = ["lsp", ...baseFlag(), ...allowFlags(), ...compileOptions()];
    const complaint = await complaintAbout(command, args);
    if (complaint)
      return showSettingsError(
        `The Macrolens server cannot start: ${complaint}`,
      );
    this.client = new LanguageClient(
      "macrolens",
      "Macrolens",
      { command, args, options: { cwd: projectFolder() } },
      {
        documentSelector: LANGUAGES.map((language) => ({
          scheme: "file",
          language,
        })),
        initializationOptions: { copies: true },
        synchronize: { fileEvents: this.watcher },
        outputChannel: this.log,
      },
    );
    this.client.onNotification("macrolens/copy", copy);
    await this.client.start();
  }

  private async stop(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    // A server that has failed cannot be stopped in good order, and must not hold up the next.
    await client?.dispose().catch((error) => this.log.error(error));
  }
}

async function copy({ text }: { text: string }): Promise<void> {
  await env.clipboard.writeText(text);
  void window.showInformationMessage("The link is on the clipboard.");
}
