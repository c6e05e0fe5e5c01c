// From an edit below real headers until its result is on the page.
import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";

import { zipSync } from "fflate";
import type { Page } from "playwright-core";

import { linkTo } from "../../scripts/site";
import { newPage } from "../browser";
import {
  type Command,
  duration,
  ENVIRONMENT,
  figure,
  GCC,
  heading,
  median,
  row,
  scratch,
  succeed,
} from "../measure";
import {
  kernelModule,
  onlyPreprocessing,
  ours,
  type RealFile,
} from "../real_files";

/** Each edit adds one of these to the name, which is an argument of a macro on the last line. */
const LETTERS = "abcdefghijklmnopqrstu";
const FIRST_NAME = "typed_";
const LAST_LINE_START = "long last_line =";
const RESULT = 'section[aria-label="Result"]';
const PATIENCE_MILLISECONDS = 120_000;

/** What the benchmark notes down inside the page. Times are since the epoch. */
interface Notes {
  keyPressedAt: number;
  shownAt?: number;
  findingsRequests: number;
}
declare const notes: Notes;

interface Workload {
  page: Page;
  /** What gcc makes of the file when it has this name in it. */
  preprocess(name: string): string;
  /** Adds the last letter of `name` to the file, and gives the time of that on the page's clock. */
  edit(name: string): Promise<number>;
}

function startNotes(page: Page): Promise<void> {
  return page.evaluate(() => {
    Object.assign(window, {
      notes: { keyPressedAt: NaN, findingsRequests: 0 },
    });
    // The event's own time includes its wait for a busy page.
    addEventListener(
      "keydown",
      (event) => {
        notes.keyPressedAt = Date.now() - (performance.now() - event.timeStamp);
      },
      { capture: true },
    );
    Worker.prototype.postMessage = new Proxy(Worker.prototype.postMessage, {
      apply(post, worker, parameters: [[name: string]]) {
        if (parameters[0][0] === "get_findings") notes.findingsRequests++;
        Reflect.apply(post, worker, parameters);
      },
    });
  });
}

/** Has the page note when `name`, which must be new, is in the result and laid out. */
function watchFor(page: Page, name: string): Promise<void> {
  return page.evaluate(
    ({ name, selector }) => {
      if (document.querySelector(selector)?.textContent?.includes(name))
        throw new Error(`the result has ${name} before it is typed`);
      delete notes.shownAt;
      new MutationObserver((_, observer) => {
        const result = document.querySelector(selector);
        if (!result?.textContent?.includes(name)) return;
        result.getBoundingClientRect();
        notes.shownAt = Date.now();
        observer.disconnect();
      }).observe(document.body, {
        subtree: true,
        childList: true,
        characterData: true,
      });
    },
    { name, selector: RESULT },
  );
}

/** The page draws only the lines of the result that are near those in view. */
async function scrollToLastLine(page: Page): Promise<void> {
  await page.waitForFunction(
    ({ name, selector }) => {
      const result = document.querySelector(selector);
      result?.scrollTo(0, result.scrollHeight);
      return result?.textContent?.includes(name);
    },
    { name: FIRST_NAME, selector: RESULT },
    { polling: 100 },
  );
}

async function assertLastLineAgrees(
  workload: Workload,
  name: string,
): Promise<void> {
  const shown = await workload.page.locator(RESULT).innerText();
  const [onPage, fromGcc] = [shown, workload.preprocess(name)].map((text) =>
    text.split(LAST_LINE_START)[1]?.replace(/\s/g, ""),
  );
  if (!onPage || onPage !== fromGcc)
    throw new Error(`the page has ${onPage} where gcc has ${fromGcc}`);
}

async function timeEdits(title: string, workload: Workload): Promise<void> {
  const { page } = workload;
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  await scrollToLastLine(page);
  await assertLastLineAgrees(workload, FIRST_NAME);
  await startNotes(page);
  const times: number[] = [];
  let name = FIRST_NAME;
  for (const [index, letter] of [...LETTERS].entries()) {
    name += letter;
    await watchFor(page, name);
    // A typist's pauses, from 100 to 350 ms. Even ones could fall in step with a timer of ours.
    await pause(100 + 250 * ((index * 0.618034) % 1));
    const editedAt = await workload.edit(name);
    const shownAt = await page.waitForFunction(() => notes.shownAt, null, {
      polling: 10,
    });
    times.push(Number(await shownAt.jsonValue()) - editedAt);
  }
  await assertLastLineAgrees(workload, name);
  const findingsRequests = await page.evaluate(() => notes.findingsRequests);
  if (findingsRequests === 0)
    throw new Error(`${title}: no findings were asked for between edits`);
  await page.close();
  row(
    title,
    duration(median(times)),
    duration(Math.max(...times)),
    figure(findingsRequests),
  );
}

/** The page of `macrolens open` is read-only, so an edit is a save of the file. */
async function saveKernelModule(): Promise<void> {
  const module = kernelModule();
  const original = readFileSync(module.path, "utf8");
  const save = (name: string): void =>
    writeFileSync(
      module.path,
      `${original}${LAST_LINE_START} min(${name}, 2);\n`,
    );
  save(FIRST_NAME);
  const [program, ...words] = ours(
    module,
    "open",
    `${module.path}:10`,
    "--site",
    resolve("dist"),
  );
  const server = spawn(program, words, {
    cwd: module.folder,
    env: ENVIRONMENT,
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const lines = createInterface(server.stdout)[Symbol.asyncIterator]();
    const printed = await lines.next();
    const address = /http:\S+/.exec(String(printed.value))?.[0];
    if (!address) throw new Error("macrolens open printed no address");
    await timeEdits("Saving the kernel module, under `open`", {
      page: await newPage(address),
      preprocess: () => succeed(onlyPreprocessing(module), module.folder),
      edit(name) {
        save(name);
        return Promise.resolve(Date.now());
      },
    });
  } finally {
    server.kill();
  }
}

/** Types into the name, which `afterName` follows at the end of the page's source. */
async function typeIntoName(
  title: string,
  { page, preprocess }: Omit<Workload, "edit">,
  afterName: string,
): Promise<void> {
  await page.getByRole("textbox", { name: "Source" }).focus();
  await page.keyboard.press("ControlOrMeta+End");
  for (let left = 0; left < afterName.length; left++)
    await page.keyboard.press("ArrowLeft");
  await timeEdits(title, {
    page,
    preprocess,
    async edit(name) {
      await page.keyboard.press(name.slice(-1));
      return page.evaluate(() => notes.keyPressedAt);
    },
  });
}

async function typeBelowStandardLibrary(): Promise<void> {
  const afterName = ");";
  const source = (name: string): string =>
    `#include <bits/stdc++.h>\n${LAST_LINE_START} offsetof(std::tm, ${name}${afterName}`;
  const page = await newPage(linkTo(source(FIRST_NAME), "&std=c++20"));
  const preprocess = (name: string): string => {
    const file = join(scratch, "typed.cpp");
    writeFileSync(file, source(name));
    const command: Command = [...GCC, "-std=c++20", file];
    return succeed(command);
  };
  const title = "Typing below `<bits/stdc++.h>`, as C++20";
  await typeIntoName(title, { page, preprocess }, afterName);
}

/** The headers that `file` reads, as an archive with the paths that they have in the kernel's tree. */
function kernelHeaders(file: RealFile): Buffer {
  const rule = succeed([...onlyPreprocessing(file), "-M"], file.folder);
  const paths = rule.match(/\S+\.h\b/g) ?? [];
  const entries = paths.map((path): [string, Buffer] => [
    /(arch\/\w+\/)?include\/.*/.exec(path)?.[0] ?? `include/${basename(path)}`,
    readFileSync(resolve(file.folder, path)),
  ]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}

/** The module on the page, where its headers are dropped and its flags are written as lines. */
async function typeBelowKernelHeaders(): Promise<void> {
  const module = kernelModule();
  const afterName = ", 2);";
  const lastLine = (name: string): string =>
    `${LAST_LINE_START} min(${name}${afterName}`;
  const flagLines = module.command.flatMap((word, index, words) => {
    if (word.startsWith("-D"))
      return `#define ${word.slice(2).replace("=", " ")}\n`;
    if (word === "-O2") return "#define __OPTIMIZE__ 1\n";
    if (words[index - 1] === "-include")
      return `#include <linux/${basename(word)}>\n`;
    return [];
  });
  // Sorting puts the definitions before the includes.
  const isInclude = (line: string): number => Number(line.includes("<"));
  flagLines.sort((one, other) => isInclude(one) - isInclude(other));
  const original = readFileSync("benches/real/kernel_module.c", "utf8");
  const preprocess = (name: string): string => {
    writeFileSync(module.path, original + lastLine(name));
    return succeed(onlyPreprocessing(module), module.folder);
  };
  const source = flagLines.join("") + original + lastLine(FIRST_NAME);
  const page = await newPage(linkTo(source, "&std=gnu11"));
  await page.locator("input[multiple]").setInputFiles({
    name: "kernel.zip",
    mimeType: "application/zip",
    buffer: kernelHeaders(module),
  });
  const title = "Typing below the kernel's headers";
  await typeIntoName(title, { page, preprocess }, afterName);
}

export async function keystrokes(): Promise<void> {
  heading(
    "From an edit to its result, in Chromium",
    "Edit",
    "Median",
    "Slowest",
    `Findings requests in ${LETTERS.length} edits`,
  );
  await typeBelowStandardLibrary();
  await typeBelowKernelHeaders();
  await saveKernelModule();
}
