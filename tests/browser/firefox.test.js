// Debian's Firefox has no driver, so a page of the same origin drives the site in a frame and
// reports back.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { test } from "node:test";

import sirv from "sirv";

import { linkTo } from "../../scripts/site.ts";

async function drive(link) {
  const frame = document.querySelector("iframe");
  const find = (selector) => frame.contentDocument.querySelector(selector);
  const seen = [];
  const see = async (selector, pattern) => {
    while (!pattern.test(find(selector)?.textContent ?? ""))
      await new Promise((resolve) => setTimeout(resolve, 50));
    seen.push(find(selector).textContent.trim());
  };
  await see("[aria-label=Result]", /123/);
  await see(".rule", /start/);
  find("[aria-label='Next step']").click();
  await see(".rule", /args/);
  frame.contentWindow.location.hash = link;
  await see("[aria-label=Result]", /int a/);
  await fetch(`/report?${encodeURIComponent(JSON.stringify(seen))}`);
}

const OFFLINE = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "network.trr.mode": 5,
};

test("the site runs in Firefox", { timeout: 180_000 }, async (context) => {
  const [files, profile] = [
    sirv("dist"),
    mkdtempSync(`${tmpdir()}/macrolens-`),
  ];
  const link = linkTo("syntax <exp> k ::= { 7 } int a = k;", "", "syntax");
  const server = createServer((request, response) => {
    if (request.url.startsWith("/report?"))
      return server.emit(
        "report",
        decodeURIComponent(request.url.slice(8)),
        response.end(),
      );
    if (request.url !== "/driver") return files(request, response);
    response
      .writeHead(200, { "content-type": "text/html" })
      .end(
        `<iframe src="/" width="1200" height="700"></iframe><script>(${drive})(${JSON.stringify(link)})</script>`,
      );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  writeFileSync(
    `${profile}/user.js`,
    Object.entries(OFFLINE)
      .map(([name, value]) => `user_pref("${name}", ${value});\n`)
      .join(""),
  );
  const firefox = spawn(
    "firefox-esr",
    [
      "--headless",
      "--no-remote",
      "--profile",
      profile,
      `http://127.0.0.1:${server.address().port}/driver`,
    ],
    { stdio: "ignore", env: { ...process.env, HOME: profile } },
  );
  context.after(async () => {
    if (firefox.kill()) await once(firefox, "exit");
    server.close();
    server.closeAllConnections();
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  });
  assert.deepEqual(JSON.parse((await once(server, "report"))[0]), [
    "123",
    "start",
    "args",
    "int a = 7;",
  ]);
});
