// One Chromium and one server of the built site, which start when a part first needs a page.
import type { Page } from "playwright-core";

import { launch, serve } from "../scripts/site";

const start = () => Promise.all([serve("/"), launch()]);
let started: ReturnType<typeof start> | undefined;

/** `address` is a whole one, or a fragment for the built site. */
export async function newPage(address: string): Promise<Page> {
  const [site, browser] = await (started ??= start());
  const page = await browser.newPage({
    serviceWorkers: "block",
    permissions: ["clipboard-read", "clipboard-write"],
  });
  await page.goto(new URL(address, site.url).href);
  return page;
}

export async function closeBrowser(): Promise<void> {
  if (!started) return;
  const [site, browser] = await started;
  await browser.close();
  site.server.close();
}
