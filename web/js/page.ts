// The link between the Yew page and the parts that load on demand. wasm cannot be split, so those are TypeScript.
import type { Document } from "./document";

/** See web/src/app/orders.rs. */
type Order =
  | "snapshot"
  | { open: Partial<Document> }
  | { write: string }
  | { explore: [pattern: string, template: string] }
  | { stepCell: [text: string, task: string] }
  | { tell: string }
  | { complain: string };

/** `opened`: another document. `replaced`: another main file. `edited`: any change by the user. `ran`: a run has ended. */
export type PageEvent = "opened" | "replaced" | "edited" | "ran";

const PARTS: Record<string, () => Promise<{ default: CustomElementConstructor }>> = {
  "ml-notebook": () => import("./metac/notebook"),
  "ml-explorer": () => import("./metac/explorer"),
};

const events = new EventTarget();
let obey: (order: Order) => Promise<unknown>;

export function connect(takeOrder: typeof obey): void {
  obey = takeOrder;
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

export async function snapshot(): Promise<Document> {
  return (await obey("snapshot")) as Document;
}

export const messageOf = (problem: unknown): string => (problem instanceof Error ? problem.message : String(problem));

/** Shows the user why `work` failed, if it does. */
export function attempt(work: Promise<unknown>): void {
  work.catch((problem: unknown) => order({ complain: messageOf(problem) }));
}

function loadParts(): void {
  for (const [name, load] of Object.entries(PARTS)) {
    if (customElements.get(name) || !document.querySelector(name)) continue;
    attempt(load().then((part) => customElements.get(name) ?? customElements.define(name, part.default)));
  }
}

listen(["opened", "edited"], () => setTimeout(loadParts));
