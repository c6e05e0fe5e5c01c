// A test in a fresh VS Code, with the packed extension and a small project.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";

import { launch } from "../../../scripts/site.ts";
import { PATIENCE, workbench } from "./workbench.mjs";

const { CODE_SERVER, MACROLENS } = process.env;
const NODE = `${CODE_SERVER}/node/bin/node`;
const QUIET_WINDOW = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "editor.lightbulb.enabled": "off",
  "editor.minimap.enabled": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "security.workspace.trust.startupPrompt": "never",
};

const root = mkdtempSync(`${tmpdir()}/macrolens-`);
let browser;

const codeServer = (home, ...options) => [
  `${CODE_SERVER}/out/node/entry.js`,
  `--config=${root}/config.yaml`,
  `--extensions-dir=${root}/extensions`,
  `--user-data-dir=${home}`,
  ...options,
];
const environment = {
  ...process.env,
  EXTENSIONS_GALLERY: "{}",
  MACROLENS_CACHE: `${root}/cache`,
  XDG_DATA_HOME: `${root}/data`,
};

before(async () => {
  writeFileSync(`${root}/config.yaml`, "auth: none\nbind-addr: 127.0.0.1:0\n");
  execFileSync(
    NODE,
    codeServer(root, "--install-extension", resolve("target/macrolens.vsix")),
    { env: environment, stdio: "pipe" },
  );
  browser = await launch();
});
after(async () => {
  await browser?.close();
  rmSync(root, { recursive: true, maxRetries: 5 });
});

function write(path, content, options) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    typeof content === "string" ? content : JSON.stringify(content),
    options,
  );
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Puts the real program behind a script that notes each start. Gives a reader of those notes. */
function watchProgram(home) {
  const notes = `${home}/starts`;
  write(notes, "");
  const script = `#!/bin/sh\necho "$$ $*" >>'${notes}'\nexec '${resolve(MACROLENS)}' "$@"\n`;
  write(`${home}/bin/macrolens`, script, { mode: 0o755 });
  return (prefix = "") =>
    [...readFileSync(notes, "utf8").matchAll(/^(\d+) (.*)$/gm)]
      .map(([, pid, words]) => ({ words, isAlive: isAlive(Number(pid)) }))
      .filter(({ words }) => words.startsWith(prefix));
}

async function addressOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const address = /listening on (http:\S+)/.exec(line)?.[1];
    if (address) return address;
  }
  throw new Error("code-server ended before it listened");
}

export function session(name, { files, isTrusted = true }, body) {
  test(name, { timeout: 5 * PATIENCE }, async () => {
    const home = mkdtempSync(`${root}/`);
    const folder = `${home}/my project`;
    const save = (name, content) => write(`${folder}/${name}`, content);
    for (const [name, content] of Object.entries(files)) save(name, content);
    write(`${home}/User/settings.json`, QUIET_WINDOW);
    write(`${home}/Machine/settings.json`, {
      "macrolens.path": `${home}/bin/macrolens`,
    });
    const starts = watchProgram(home);

    const options = [
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-proxy",
    ];
    if (isTrusted) options.push("--disable-workspace-trust");
    const server = spawn(NODE, codeServer(home, ...options), {
      env: environment,
      stdio: ["ignore", "pipe", "ignore"],
      // A process group of its own, so that all that it starts can be ended with it.
      detached: true,
    });
    const ended = once(server, "exit");
    const context = await browser.newContext({
      viewport: { width: 1180, height: 720 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    context.setDefaultTimeout(PATIENCE);
    // code-server opens a loopback address through its proxy, which is off. A desktop goes straight there.
    await context.route(/\/proxy\/\d+\/$/, (route) => {
      const port = route.request().url().split("/").at(-2);
      return route.fulfill({
        status: 302,
        headers: { location: `http://127.0.0.1:${port}/` },
      });
    });
    const ui = workbench(await context.newPage());
    try {
      const address = await addressOf(server);
      server.stdout.resume();
      await ui.page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
      await body({ ...ui, context, folder, save, starts });
    } catch (error) {
      await ui.photograph(`failed-${name.replace(/\W+/g, "-")}`);
      throw error;
    } finally {
      process.kill(-server.pid, "SIGKILL");
      await ended;
      await context.close();
    }
  });
}
