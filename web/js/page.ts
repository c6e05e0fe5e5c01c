// The link between the Yew page and the parts that load on demand. wasm cannot be split, so those are TypeScript.
import type { Document } from "./document";
import type { Place } from "./model";
import type { Flame, Step } from "./step";

/** See web/src/app/orders.rs. */
type Order =
  | "snapshot"
  | { open: Partial<Document> }
  | { write: string }
  | { explore: [pattern: string, template: string] }
  | { stepCell: [text: string, task: string] }
  | "profile"
  | { view: number }
  | { go: number }
  | { reveal: Place }
  | { tell: string }
  | { complain: string };

/** `opened`: another document. `replaced`: another main file. `edited`: any change by the user. `ran`: a run has ended. */
export type PageEvent = "opened" | "replaced" | "edited" | "ran" | "stepped";

const PARTS: Record<string, () => Promise<{ default: CustomElementConstructor }>> = {
  "ml-notebook": () => import("./metac/notebook"),
  "ml-service": () => import("./service/status"),
  "ml-outline": () => import("./syntax/outline"),
  "ml-explorer": () => import("./metac/explorer"),
};

const TOOLS = {
  service: () => import("./service/chooser"),
  share: () => import("./work/share"),
  work: () => import("./work/list"),
  lessons: () => import("./classroom/lessons"),
  present: () => import("./classroom/present"),
  compile: () => import("./service/program"),
};

const loaded = new Set<string>();
const events = new EventTarget();
let obey: (order: Order) => Promise<unknown>;

export function connect(takeOrder: typeof obey): void {
  obey = takeOrder;
  new MutationObserver(loadParts).observe(document.body, { childList: true, subtree: true });
}

/** The page may be in the middle of its own update, so listeners hear a moment later. */
export function announce(event: PageEvent): void {
  queueMicrotask(() => events.dispatchEvent(new Event(event)));
}

export function listen(names: PageEvent[], listener: () => void, signal?: AbortSignal): void {
  for (const name of names) events.addEventListener(name, listener, { signal });
}

export async function order(what: Order): Promise<void> {
  await obey(what);
}

export const snapshot = (): Promise<Document> => obey("snapshot") as Promise<Document>;
export const stepAt = (position: number): Promise<Step | null> => obey({ view: position }) as Promise<Step | null>;
export const flames = async (): Promise<Flame[]> => ((await obey("profile")) as { flames: Flame[] } | null)?.flames ?? [];

export const messageOf = (problem: unknown): string => (problem instanceof Error ? problem.message : String(problem));

/** Shows the user why `work` failed, if it does. */
export function attempt(work: Promise<unknown>): void {
  work.catch((problem: unknown) => order({ complain: messageOf(problem) }));
}

export function openTool(name: keyof typeof TOOLS): void {
  attempt(TOOLS[name]().then((tool) => tool.default()));
}

function loadParts(): void {
  for (const [name, load] of Object.entries(PARTS)) {
    if (loaded.has(name) || document.getElementsByTagName(name).length === 0) continue;
    loaded.add(name);
    attempt(load().then((part) => customElements.define(name, part.default)));
  }
}
