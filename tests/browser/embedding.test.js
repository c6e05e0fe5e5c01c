import assert from "node:assert/strict";
import { once } from "node:events";
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";

import { serve } from "../../scripts/site.ts";
import { eventually, linkTo, scenario, shows } from "./support.js";

/** A page of another origin, which allows nothing but the site's script and frames. */
async function withHost(siteUrl, body, use) {
  const { origin } = new URL(siteUrl);
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": `default-src 'none'; img-src data:; script-src ${origin}; frame-src ${origin}; require-trusted-types-for 'script'`,
  };
  const server = createServer((_, response) =>
    response
      .writeHead(200, headers)
      .end(
        `<!doctype html><link rel="icon" href="data:,"><script defer src="${siteUrl}embed.js"></script>${body}`,
      ),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  await use(`http://127.0.0.1:${server.address().port}/`).finally(() =>
    server.close(),
  );
}

scenario(
  "twenty examples on a strict page of another origin load one engine, when in view",
  { allowsService: true },
  async ({ page, siteUrl, requests }) => {
    const examples = Array.from(
      { length: 18 },
      (_, index) =>
        `<macrolens-example step="2"><pre>\n  #define A ${index}\n  A\n</pre></macrolens-example>`,
    );
    const blocks =
      '<pre class="macrolens" data-language="metac" data-readonly>`{tree}</pre><pre><code class="language-macrolens" data-language="syntax">syntax &lt;exp> k ::= { 7 } int a = k;</code></pre>';
    await withHost(
      siteUrl,
      `${"<br>".repeat(200)}${examples.join("")}${blocks}`,
      async (url) => {
        await page.goto(url, { waitUntil: "networkidle" });
        const [all, engines] = [
          page.locator("macrolens-example"),
          () =>
            requests.filter((request) => request.endsWith("engine_bg.wasm"))
              .length,
        ];
        assert.deepEqual([await all.count(), engines()], [20, 0]);
        for (const [index, result] of [
          ...examples.map((_, index) => String(index)),
          "tree",
          "int a = 7;",
        ].entries()) {
          await all.nth(index).evaluate((example) => example.scrollIntoView());
          await shows(all.nth(index).locator(".result"), result);
        }
        assert.equal(engines(), 1);
        assert.equal(
          await all.nth(18).getByRole("textbox").isEditable(),
          false,
        );
        const first = all.first();
        await shows(first.locator(".counter"), "2 / 2");
        await first.getByRole("textbox").fill("#define B(x) [x]\nB(1)");
        await first.getByRole("button", { name: "Previous step" }).click();
        await shows(first.locator(".step"), /^invoke/);
        await page.evaluate(() => (document.body.style.color = "white"));
        await eventually(async () =>
          assert.equal(
            await first
              .locator(".example")
              .evaluate((box) => getComputedStyle(box).backgroundColor),
            "rgb(21, 24, 29)",
          ),
        );
        await page.goto(await first.getByRole("link").getAttribute("href"));
        await shows(page.getByRole("region", { name: "Result" }), "[1]");
      },
    );
  },
);

scenario(
  "a plain frame shows an example, and is fitted to it",
  { allowsService: true },
  async ({ page, siteUrl }) => {
    await withHost(
      siteUrl,
      `<iframe height="20" width="600" src="${siteUrl}embed.html?readonly${linkTo("#define A 1\nA")}"></iframe>`,
      async (url) => {
        await page.goto(url);
        await shows(page.frameLocator("iframe").locator(".result"), "1");
        await eventually(async () =>
          assert.ok((await page.locator("iframe").boundingBox()).height > 150),
        );
      },
    );
  },
);

scenario(
  "the manual's examples are live, and give the results that it states",
  {},
  async ({ page, siteUrl }) => {
    let checked = 0;
    for (const name of readdirSync("dist/manual").filter(
      (name) => name.endsWith(".html") && name !== "404.html",
    )) {
      await page.goto(`${siteUrl}manual/${name}`);
      for (const example of await page.locator("macrolens-example").all()) {
        await example.evaluate((element) => element.scrollIntoView());
        const stated = await example.evaluate(
          (element) => element.nextElementSibling.textContent,
        );
        await shows(
          example.locator(".example .result"),
          stated.replace(/\s+/g, " ").trim(),
        );
        checked++;
      }
    }
    assert.ok(checked >= 6, `${checked}`);
  },
);

scenario(
  "after one visit the site works offline, and an update leaves an open page its own files",
  { serviceWorkers: "allow", allowsService: true },
  async (ui) => {
    const folder = mkdtempSync(`${tmpdir()}/macrolens-`);
    cpSync("dist", folder, { recursive: true });
    const { url, server } = await serve("/", 0, folder);
    try {
      await ui.page.goto(url);
      await ui.page.waitForFunction(() => navigator.serviceWorker.controller);
      const old = readdirSync(folder).find((name) =>
        name.startsWith("assets-"),
      );
      renameSync(`${folder}/${old}`, `${folder}/assets-new`);
      for (const name of ["index.html", "engine.html", "sw.js"]) {
        writeFileSync(
          `${folder}/${name}`,
          readFileSync(`${folder}/${name}`, "utf8")
            .replaceAll(old, "assets-new")
            .replace('"version":"', '"version":"new'),
        );
      }
      await ui.page.evaluate(async () => {
        const changed = new Promise(
          (resolve) => (navigator.serviceWorker.oncontrollerchange = resolve),
        );
        await (await navigator.serviceWorker.ready).update();
        await changed;
      });
      server.close();
      server.closeAllConnections();
      await ui.named("combobox", "Examples").selectOption("repeat and unless");
      await shows(ui.result, /first__1/);
      assert.deepEqual(
        ui.requests.filter(
          (request) =>
            request.includes("assets-new") && request.includes("engine_bg"),
        ).length,
        1,
      );
      await ui.page.reload();
      await shows(ui.result, "123");
      assert.match(await ui.page.content(), /assets-new/);
    } finally {
      server.close();
      rmSync(folder, { recursive: true });
    }
  },
);
