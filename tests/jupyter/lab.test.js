// The kernel in real JupyterLab. `scripts/jupyter.sh lab` installs both, and runs this.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";

import { launch } from "../../scripts/site.ts";

const folder = mkdtempSync(`${tmpdir()}/macrolens-lab-`);
const token = randomUUID();
let lab, origin, browser, page;

/** Starts JupyterLab on a free port, with all that would call other hosts turned off. */
function startLab() {
  const settings = `${process.env.JUPYTER_CONFIG_DIR}/lab/user-settings/@jupyterlab/apputils-extension`;
  mkdirSync(settings, { recursive: true });
  writeFileSync(
    `${settings}/notification.jupyterlab-settings`,
    JSON.stringify({ fetchNews: "false", checkForUpdates: false }),
  );
  lab = spawn(
    process.env.JUPYTER_LAB,
    [
      "--no-browser",
      "--allow-root",
      "--ip=127.0.0.1",
      "--port=0",
      `--ServerApp.root_dir=${folder}`,
      "--LabApp.news_url=None",
      "--LabApp.extension_manager=readonly",
      "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ],
    {
      env: { ...process.env, JUPYTER_TOKEN: token },
      stdio: ["ignore", "ignore", "pipe"],
    },
  );
  return new Promise((resolve, reject) => {
    const log = [];
    lab.once("error", reject);
    lab.once("exit", () => reject(new Error(log.join("\n"))));
    createInterface(lab.stderr).on("line", (line) => {
      log.push(line);
      const address = /http:\/\/127\.0\.0\.1:[1-9]\d*/.exec(line);
      if (address) resolve(address[0]);
    });
  });
}

before(async () => {
  writeFileSync(
    `${folder}/example.ipynb`,
    execFileSync(process.env.MACROLENS, [
      "jupyter",
      "export",
      "public/examples/notebook.mc",
    ]),
  );
  origin = await startLab();
  browser = await launch();
  page = await browser.newPage({ viewport: { width: 1100, height: 1000 } });
  page.setDefaultTimeout(90_000);
  await page.route(
    (url) => url.origin !== origin,
    (route) => route.abort(),
  );
});

after(async () => {
  await browser?.close();
  if (lab?.kill()) await once(lab, "exit");
  rmSync(folder, { recursive: true });
});

const cells = () => page.locator(".jp-NotebookPanel:visible .jp-CodeCell");
const outputOf = (cell) => cell.locator(".jp-OutputArea");
const isIdle = () => page.getByText("MetaC | Idle").waitFor();
const photograph = (name) =>
  page.screenshot({ path: `target/screenshots/jupyter-${name}.png` });

async function choose(menu, item) {
  await page.getByRole("menuitem", { name: menu, exact: true }).click();
  await page.locator(".lm-Menu").getByText(item, { exact: true }).click();
}

/** Types `code` into the last cell, which is empty, and gives that cell. */
async function write(code) {
  const cell = cells().nth((await cells().count()) - 1);
  await cell.locator(".cm-content").fill(code);
  return cell;
}

/** Runs `code`, and gives its output once that has `text`. */
async function run(code, text) {
  const count = await cells().count();
  const output = outputOf(await write(code));
  await page.keyboard.press("Shift+Enter");
  await cells().nth(count).waitFor();
  await output.getByText(text).first().waitFor();
  return output;
}

test("the launcher starts a MetaC notebook", async () => {
  await page.goto(`${origin}/lab?token=${token}`);
  await page
    .locator('.jp-LauncherCard[data-category="Notebook"]', { hasText: "MetaC" })
    .click();
  await isIdle();
  await page.getByRole("tab", { name: /^File Browser/ }).click();
  assert.equal(await cells().count(), 1);
});

test("a tree is printed and drawn", async () => {
  const output = await run(
    "umacro{twice($x)}{return `{($x + $x)};}\nmacroexpand(`{twice(n) * 3})",
    "(n+n)*3",
  );
  const width = await output
    .locator("img")
    .evaluate((image) => image.decode().then(() => image.naturalWidth));
  assert.ok(width > 0);
});

test("another language shows its result and a link", async () => {
  const output = await run(
    "%%cpp\n#define SQUARE(x) x * x\nSQUARE(1 + 2)",
    "1 + 2 * 1 + 2",
  );
  const link = output.getByRole("link", { name: "Step through it" });
  assert.match(
    await link.getAttribute("href"),
    /^http:\/\/127\.0\.0\.1:8080\/#./,
  );
});

test("an error quotes its line", async () => {
  const output = await run(
    "int area(int width){\n  return width * height;}",
    "compilation error",
  );
  assert.match(await output.innerText(), /2 \| +return width \* height;/);
  await isIdle();
  await photograph("notebook");
});

test("markup and dollars in a value stay text", async () => {
  const text = "<i>$a$</i>";
  const output = await run(`cons(string_atom("${text}"), \`{b})`, "Tree");
  assert.ok((await output.locator("pre").innerText()).startsWith(text));
  assert.equal(await output.locator("i, mjx-container").count(), 0);
});

test("Tab completes a name", async () => {
  await write("");
  // JupyterLab itself offers the words of the notebook, and this is not among them.
  await page.keyboard.type("/* é😀 */ push_");
  await page.keyboard.press("Tab");
  await page.locator(".jp-Completer").getByText("push_undo_frame").click();
  await cells().last().getByText("/* é😀 */ push_undo_frame").waitFor();
});

test("output streams until the cell is interrupted", async () => {
  const output = await run(
    '{printf("waiting"); for(;;) usleep(1000);}',
    "waiting",
  );
  await choose("Kernel", "Interrupt Kernel");
  await output.getByText("interrupted").waitFor();
  await run("macroexpand(`{twice(kept)})", "(kept+kept)");
  await photograph("interrupt");
});

test("a restart forgets the definitions", async () => {
  await choose("Kernel", "Restart Kernel…");
  const restarted = page.waitForResponse(/\/restart/);
  await page.locator(".jp-Dialog .jp-mod-accept").click();
  await restarted;
  await isIdle();
  await run("macroexpand(`{twice(lost)})", "twice(lost)");
});

test("an exported notebook finds the kernel, and runs", async () => {
  await page.goto(`${origin}/lab/workspaces/exported/tree/example.ipynb`);
  await cells().first().waitFor();
  await isIdle();
  await choose("Run", "Run All Cells");
  await page.getByText("Ginger the cat meets").first().waitFor();
  await page.getByText("knock knock knock").waitFor({ state: "attached" });
  await photograph("exported");
});
