// embed.js: makes live steppers of <macrolens-example> elements and marked code blocks. See
// docs/sharing.md.
import { asking } from "../engine/requests";
import type { ApiError } from "../generated/api";
import { defineExample, TAG } from "./example";

const MARKED =
  "pre.macrolens, pre[data-macrolens], code.macrolens, code.language-macrolens, code[data-macrolens]";
const OPTIONS = [
  "language",
  "std",
  "step",
  "readonly",
  "theme",
  "pattern",
  "template",
];
const PATIENCE_MILLISECONDS = 20_000;

const script = document.currentScript as HTMLScriptElement;
const site = new URL(".", script.src);
let engine: Promise<Window> | undefined;

function startEngine(): Promise<Window> {
  const frame = Object.assign(document.createElement("iframe"), {
    src: new URL("engine.html", site).href,
    title: "Macrolens engine",
  });
  frame.style.display = "none";
  document.body.append(frame);
  return new Promise((resolve, reject) => {
    addEventListener(
      "message",
      ({ source }) =>
        source &&
        source === frame.contentWindow &&
        resolve(frame.contentWindow),
    );
    setTimeout(
      () =>
        reject(
          new Error(
            `The engine did not load. This page must allow frames from ${site.origin}.`,
          ),
        ),
      PATIENCE_MILLISECONDS,
    );
  });
}

const ask = asking(async (name, fields) => {
  const frame = await (engine ??= startEngine());
  const { port1, port2 } = new MessageChannel();
  frame.postMessage([name, fields], site.origin, [port2]);
  return new Promise((resolve) => {
    port1.onmessage = ({ data }: MessageEvent<string | ApiError>) =>
      resolve(data);
  });
});

function upgradeBlocks(): void {
  for (const marked of document.querySelectorAll<HTMLElement>(MARKED)) {
    const block = marked.closest("pre");
    if (!block || block.closest(TAG)) continue;
    const example = document.createElement(TAG);
    const data = { ...block.dataset, ...block.querySelector("code")?.dataset };
    for (const option of OPTIONS)
      if (data[option] !== undefined)
        example.setAttribute(option, data[option]);
    block.replaceWith(example);
    example.append(block);
  }
}

/**
 * The whole of embed.html: the example in the address, which tells the page around it how tall it
 * is.
 */
function fillFrame(): void {
  const example = document.createElement(TAG);
  const query = new URLSearchParams(location.search);
  for (const option of OPTIONS)
    if (query.has(option))
      example.setAttribute(option, query.get(option) ?? "");
  example.setAttribute("link", location.hash);
  document.documentElement.style.colorScheme = query.get("theme") ?? "";
  document.body.style.margin = example.style.margin = "0";
  document.body.append(example);
  new ResizeObserver(() =>
    parent.postMessage({ macrolensHeight: example.offsetHeight }, "*"),
  ).observe(example);
}

function fitFrame({
  source,
  origin,
  data,
}: MessageEvent<{ macrolensHeight?: number } | null>): void {
  const frame = Array.from(document.querySelectorAll("iframe")).find(
    (frame) => frame.contentWindow === source,
  );
  if (frame && origin === site.origin && data?.macrolensHeight)
    frame.style.height = `${Number(data.macrolensHeight)}px`;
}

function start(): void {
  defineExample(ask, site.href);
  if (script.hasAttribute("data-frame")) return fillFrame();
  upgradeBlocks();
  // Some documentation sites change pages without loading one.
  new MutationObserver(upgradeBlocks).observe(document.body, {
    childList: true,
    subtree: true,
  });
}

addEventListener("message", fitFrame);
if (document.readyState === "loading")
  document.addEventListener("DOMContentLoaded", start);
else start();
