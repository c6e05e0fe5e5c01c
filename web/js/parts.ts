// The parts of the page that load on demand. wasm cannot be split, so they are TypeScript.
import { attempt } from "./page";

const PARTS: Record<
  string,
  () => Promise<{ default: CustomElementConstructor }>
> = {
  "ml-divider": () => import("./divider"),
  "ml-notebook": () => import("./metac/notebook"),
  "ml-service": () => import("./service/status"),
  "ml-outline": () => import("./syntax/outline"),
  "ml-explorer": () => import("./metac/explorer"),
};

const TOOLS = {
  share: () => import("./work/share"),
  work: () => import("./work/list"),
  lessons: () => import("./classroom/lessons"),
  present: () => import("./classroom/present"),
  compile: () => import("./service/program"),
};

const loaded = new Set<string>();

export function openTool(name: keyof typeof TOOLS): void {
  attempt(TOOLS[name]().then((tool) => tool.default()));
}

/** Defines the elements that the page has come to use. */
export function loadParts(): void {
  for (const [name, load] of Object.entries(PARTS)) {
    if (loaded.has(name) || document.getElementsByTagName(name).length === 0)
      continue;
    loaded.add(name);
    attempt(load().then((part) => customElements.define(name, part.default)));
  }
}
