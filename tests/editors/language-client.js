// An editor, made of the protocol library that VS Code's own client is built on.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { createProtocolConnection } from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";

import { env } from "./support.js";

/** What VS Code says of itself, as far as the server asks. */
export const MODERN = {
  capabilities: {
    workspace: { workspaceEdit: { documentChanges: true } },
    textDocument: { codeAction: { resolveSupport: { properties: ["edit"] } } },
  },
  initializationOptions: { copies: true },
};

export async function startEditor(
  test,
  folder,
  { options = [], client = MODERN } = {},
) {
  const server = spawn("macrolens", ["lsp", ...options], {
    cwd: folder,
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  test.after(() => server.kill());
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const notifications = [];
  connection.onNotification((method, parameters) => {
    notifications.push({ method, parameters });
    server.emit("notified");
  });
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: null,
    ...client,
  });
  await connection.sendNotification("initialized", {});

  /** Waits for a notification that passes `test`, and takes it out of those that have come. */
  async function notified(method, test = () => true) {
    for (;;) {
      const index = notifications.findIndex(
        (it) => it.method === method && test(it.parameters),
      );
      if (index >= 0) return notifications.splice(index, 1)[0].parameters;
      await once(server, "notified");
    }
  }

  async function open(name, text = readFileSync(join(folder, name), "utf8")) {
    const uri = name.includes(":")
      ? name
      : pathToFileURL(join(folder, name)).href;
    const textDocument = { uri, languageId: "c", version: 1, text };
    await connection.sendNotification("textDocument/didOpen", { textDocument });
    return new Tab(
      connection,
      notified,
      TextDocument.create(uri, "c", 1, text),
    );
  }
  return { server, connection, notifications, notified, open };
}

/** An open file. Tests name its places by the text that stands there. */
class Tab {
  constructor(connection, notified, document) {
    Object.assign(this, { connection, notified, document, uri: document.uri });
  }

  text(range) {
    return this.document.getText(range);
  }

  /** That of the last place with `text`. */
  rangeOf(text) {
    const offset = this.text().lastIndexOf(text);
    if (offset < 0) throw new Error(`there is no ${text}`);
    const [start, end] = [offset, offset + text.length].map((it) =>
      this.document.positionAt(it),
    );
    return { start, end };
  }

  async apply(edits) {
    const contentChanges = edits
      .toReversed()
      .map(({ range, newText }) => ({ range, text: newText }));
    const version = this.document.version + 1;
    TextDocument.update(this.document, contentChanges, version);
    const textDocument = { uri: this.uri, version };
    await this.connection.sendNotification("textDocument/didChange", {
      textDocument,
      contentChanges,
    });
  }

  replace(text, newText) {
    return this.apply([{ range: this.rangeOf(text), newText }]);
  }

  notify(method) {
    return this.connection.sendNotification(method, {
      textDocument: { uri: this.uri },
    });
  }

  /** The next ones for this version that pass `test`. */
  async diagnostics(test = () => true) {
    const isWanted = ({ uri, version = this.document.version, diagnostics }) =>
      uri === this.uri &&
      version === this.document.version &&
      test(diagnostics);
    return (await this.notified("textDocument/publishDiagnostics", isWanted))
      .diagnostics;
  }

  hover(text, ...token) {
    const parameters = {
      textDocument: { uri: this.uri },
      position: this.rangeOf(text).start,
    };
    return this.connection.sendRequest(
      "textDocument/hover",
      parameters,
      ...token,
    );
  }

  actions(text, only) {
    const { start } = this.rangeOf(text);
    return this.connection.sendRequest("textDocument/codeAction", {
      textDocument: { uri: this.uri },
      range: { start, end: start },
      context: { diagnostics: [], only },
    });
  }

  /** Chooses an action, and tells whether it has edited the file. */
  async choose(text, title) {
    const offered = (await this.actions(text)).find((action) =>
      title.test(action.title),
    );
    if (!offered) throw new Error(`${title} is not offered at ${text}`);
    const { edit } = offered.edit
      ? offered
      : await this.connection.sendRequest("codeAction/resolve", offered);
    if (edit)
      await this.apply(
        edit.changes?.[this.uri] ?? edit.documentChanges[0].edits,
      );
    return Boolean(edit);
  }
}
