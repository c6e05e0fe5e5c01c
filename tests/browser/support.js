import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { deflateSync } from "node:zlib";

import { launch, serve } from "../../scripts/site.ts";

export { linkTo } from "../../scripts/site.ts";

let site, browser;
before(async () => {
  // A subfolder, as on GitHub Pages.
  [site, browser] = await Promise.all([serve("/some/folder/"), launch()]);
});
after(async () => {
  await browser.close();
  site.server.close();
});

/** A link as the first release wrote it, which opens without the site's headers. */
export const oldLinkTo = (text, header = {}) =>
  `#v1=${deflateSync(`${JSON.stringify(header)}\n${text}`).toString("base64url")}`;

export const example = (name) =>
  readFileSync(`public/examples/${name}`, "utf8");

/** Retries an assertion until the page has caught up. */
export async function eventually(
  check,
  seconds = Number(process.env.PATIENCE ?? 30),
) {
  for (
    const deadline = Date.now() + 1000 * seconds;
    ;
    await new Promise((resolve) => setTimeout(resolve, 25))
  ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export async function shows(locator, expected, seconds) {
  const assertion = expected instanceof RegExp ? assert.match : assert.equal;
  await eventually(
    async () =>
      assertion(
        (await locator.innerText()).replace(/\s+/g, " ").trim(),
        expected,
      ),
    seconds,
  );
}

/** The page, by the names that its users see. */
export function playground(page) {
  const named = (role, name) => page.getByRole(role, { name, exact: true });
  const [source, result] = [
    named("textbox", "Source"),
    named("region", "Result"),
  ];
  return {
    page,
    source,
    result,
    step: named("region", "Current step"),
    problems: named("region", "Problems"),
    slider: named("slider", "Step"),
    panel: page.getByRole("tabpanel"),
    rule: page.locator(".rule"),
    counter: page.locator(".counter"),
    highlightedLine: page.locator(".editor-file:not(.put-away) .step-line"),
    named,
    click: (name) => named("button", name).first().click(),
    tab: (name) => named("tab", name).click(),
    clickToken: (text) =>
      result.getByText(text, { exact: true }).first().click(),
    async type(text) {
      await source.press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
    },
  };
}

/** A test on a fresh page, which must raise no error and ask no other origin for anything. */
export function scenario(
  name,
  { hash = "", allowsService = false, ...options },
  body,
) {
  test(name, async () => {
    const context = await browser.newContext({
      viewport: { width: 1360, height: 860 },
      serviceWorkers: "block",
      ...options,
    });
    try {
      const [page, faults, requests] = [await context.newPage(), [], []];
      page.setDefaultTimeout(1000 * Number(process.env.PATIENCE ?? 30));
      page.on("pageerror", (error) => faults.push(error.message));
      // A service that is down or has lost a kernel makes the browser log a failed request.
      const isExpected = (text) =>
        allowsService &&
        /^(Failed to load resource|WebSocket connection)/.test(text);
      page.on(
        "console",
        (message) =>
          message.type() === "error" &&
          !isExpected(message.text()) &&
          faults.push(message.text()),
      );
      context.on("request", (request) => requests.push(request.url()));
      await page.goto(site.url + hash);
      await page
        .locator("[data-milliseconds], progress")
        .first()
        .waitFor({ state: "attached" });
      await eventually(async () =>
        assert.doesNotMatch(
          await page.locator(".step").textContent(),
          /Starting/,
        ),
      );
      await body({ ...playground(page), requests, faults, siteUrl: site.url });
      assert.deepEqual(faults, []);
      assert.deepEqual(
        requests.filter(
          (url) =>
            /^https?:/.test(url) &&
            !url.startsWith(allowsService ? "http://127.0.0.1:" : site.url),
        ),
        [],
      );
    } finally {
      await context.close();
    }
  });
}

/** The text of the file that a button gives. */
export async function downloaded({ page, click }, button) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    click(button),
  ]);
  return readFileSync(await download.path(), "utf8");
}

export function notebook({ page, named }) {
  const cell = (number) => named("group", `Cell ${number}`);
  return {
    cell,
    async run(number, text) {
      await cell(number).getByRole("textbox").fill(text);
      await page.keyboard.press("Shift+Enter");
    },
  };
}
