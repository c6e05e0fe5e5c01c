// VS Code's test client for debug adapters, with a few words for what a user sees.
import { join } from "node:path";

import { DebugClient } from "@vscode/debugadapter-testsupport";

import { env } from "./support.js";

const threadId = 1;

export class Debugger extends DebugClient {
  /** All that it has written in the console. */
  printed = "";

  static async start(test, folder) {
    const client = new Debugger(
      "macrolens",
      "dap",
      "macrolens",
      { cwd: folder, env },
      true,
    );
    client.folder = folder;
    client.defaultTimeout = 100_000;
    client.on("output", ({ body }) => (client.printed += body.output));
    await client.start();
    test.after(() => client._adapterProcess?.kill());
    return client;
  }

  /** Launches, lets `configure` set breakpoints, and gives the first stop. */
  async begin(configuration, configure = () => {}) {
    await Promise.all([
      this.waitForEvent("initialized"),
      this.launch(configuration),
    ]);
    await configure();
    return this.move("configurationDone");
  }

  /** Gives why it has stopped, or "terminated". */
  async move(command, parameters = { threadId }) {
    const { promise, resolve } = withResolvers();
    const hear = ({ event, body }) => resolve(body?.reason ?? event);
    this.once("stopped", hear).once("terminated", hear);
    await this.send(command, parameters);
    const reason = await promise;
    this.off("stopped", hear).off("terminated", hear);
    return reason;
  }

  async frames() {
    return (await this.stackTraceRequest({ threadId })).body.stackFrames;
  }

  /** As "invoke F main.c:3". */
  async place() {
    const [{ name, source, line }] = await this.frames();
    return `${name} ${source.name}:${line}`;
  }

  /** The scopes of a frame as objects. A variable that has others in it becomes one too. */
  async scopes(index = 0) {
    const read = async (items) => {
      const entries = items.map(async ({ name, value, variablesReference }) => {
        if (!variablesReference) return [name, value];
        return [
          name,
          await read(
            (await this.variablesRequest({ variablesReference })).body
              .variables,
          ),
        ];
      });
      return Object.fromEntries(await Promise.all(entries));
    };
    const frameId = (await this.frames())[index].id;
    return read((await this.scopesRequest({ frameId })).body.scopes);
  }

  async breakOnLines(name, ...lines) {
    const source = { path: join(this.folder, name) };
    const breakpoints = lines.map((line) => ({ line }));
    return (await this.setBreakpointsRequest({ source, breakpoints })).body
      .breakpoints;
  }

  async breakOnMacros(...names) {
    const breakpoints = names.map((name) => ({ name }));
    return (await this.setFunctionBreakpointsRequest({ breakpoints })).body
      .breakpoints;
  }

  async evaluate(expression, context = "repl") {
    return (await this.evaluateRequest({ expression, context })).body.result;
  }
}

function withResolvers() {
  let resolve;
  const promise = new Promise((given) => (resolve = given));
  return { promise, resolve };
}
