// Measuring the built site in Chromium, as a user drives it.
import { readdirSync, readFileSync, statSync } from "node:fs";

import { zipSync } from "fflate";
import type { Page } from "playwright-core";

import { linkTo } from "../scripts/site";
import { newPage } from "./browser";
import { median } from "./measure";

const EDITS = 21;
const JUMPS = 100;

function boostArchive(): Buffer {
  const names = readdirSync("/usr/include/boost/preprocessor", {
    recursive: true,
  }).map((name) => `boost/preprocessor/${String(name)}`);
  const files = [...names, "boost/preprocessor.hpp"].filter((name) =>
    statSync(`/usr/include/${name}`).isFile(),
  );
  return Buffer.from(
    zipSync(
      Object.fromEntries(
        files.map((name) => [name, readFileSync(`/usr/include/${name}`)]),
      ),
    ),
  );
}

/** Does something that starts a run, and gives the milliseconds that the worker took over it. */
async function timeRun(
  page: Page,
  start: () => Promise<unknown>,
): Promise<number> {
  const before = await page.locator("[data-run]").getAttribute("data-run");
  await start();
  const finished = page.locator(`[data-run]:not([data-run="${before}"])`);
  return Number(
    await finished.getAttribute("data-milliseconds", { timeout: 300_000 }),
  );
}

async function open(source: string): Promise<[Page, number]> {
  const page = await newPage(linkTo(""));
  await page.locator('[data-run]:not([data-run="0"])').waitFor();
  if (source.includes("<boost/")) {
    await timeRun(page, () =>
      page.locator("input[multiple]").setInputFiles({
        name: "boost.zip",
        mimeType: "application/zip",
        buffer: boostArchive(),
      }),
    );
  }
  await page.getByRole("textbox", { name: "Source" }).focus();
  return [page, await timeRun(page, () => page.keyboard.insertText(source))];
}

/** The time of a whole traced run after a keystroke, and its result. */
export async function typeInto(
  source: string,
): Promise<{ milliseconds: number; result: string }> {
  const [page] = await open(source);
  // After an edit further down, only the rest of the run would be made again.
  await page.keyboard.press("ControlOrMeta+Home");
  const times: number[] = [];
  for (let edit = 0; edit < EDITS; edit++)
    times.push(await timeRun(page, () => page.keyboard.type(" ")));
  await page.getByRole("button", { name: "Copy the result" }).click();
  await page.getByText("Copied the result.").waitFor();
  const result = await page.evaluate(() => navigator.clipboard.readText());
  await page.close();
  return { milliseconds: median(times), result };
}

export interface Scrubbing {
  steps: number;
  megabytes: number;
  /** From the input event until the step is in the document. */
  jumps: number[];
  nextSteps: number[];
}

/** Records a long run with the library's steps shown, and then moves about in it. */
export async function scrub(source: string): Promise<Scrubbing> {
  const [page] = await open(source);
  const slider = page.getByRole("slider", { name: "Step" });
  const hiding = await slider.getAttribute("max");
  await page.getByRole("button", { name: "Show", exact: true }).click();
  await page.getByLabel("Steps inside libraries").check();
  await page.keyboard.press("Escape");
  const steps = Number(
    await page
      .locator(`[type=range]:not([max="${hiding}"])`)
      .getAttribute("max", { timeout: 300_000 }),
  );
  const timeMove = (position: number | null): Promise<number> =>
    page.evaluate(async (position) => {
      const input = document.querySelector<HTMLInputElement>("[type=range]");
      const title = document.querySelector(".step-title");
      if (!input || !title) throw new Error("the page has no step");
      await new Promise((resolve) => setTimeout(resolve, 50));
      const drawn = new Promise((resolve) =>
        new MutationObserver(resolve).observe(title, {
          subtree: true,
          childList: true,
          characterData: true,
        }),
      );
      const began = performance.now();
      input.value = String(position ?? input.value);
      input.dispatchEvent(
        position === null
          ? new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true })
          : new Event("input", { bubbles: true }),
      );
      await drawn;
      document.body.getBoundingClientRect();
      return performance.now() - began;
    }, position);
  const jumps: number[] = [];
  const nextSteps: number[] = [];
  for (let jump = 1; jump <= JUMPS; jump++) {
    // Multiples of the golden ratio fall evenly, and in no order.
    jumps.push(await timeMove(1 + Math.floor(((jump * 0.618034) % 1) * steps)));
    nextSteps.push(await timeMove(null));
  }
  const bytes = await page
    .workers()[0]
    ?.evaluate<number>("wasm_bindgen.initSync().memory.buffer.byteLength");
  await page.close();
  return { steps, megabytes: (bytes ?? NaN) / 2 ** 20, jumps, nextSteps };
}
