// The link between the Yew page and the parts that load on demand.
import type { Document } from "./document";
import type { Place } from "./model";
import type { Flame, Step } from "./step";

/** See web/src/app/orders.rs. */
type Order =
  | "snapshot"
  | "lastEdit"
  | "edit"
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

const events = new EventTarget();
let obey: (order: Order) => Promise<unknown>;

export function connect(takeOrder: typeof obey): void {
  obey = takeOrder;
}

/** The page may be in the middle of its own update, so listeners hear a moment later. */
export function announce(event: PageEvent): void {
  queueMicrotask(() => events.dispatchEvent(new Event(event)));
}

export function listen(
  names: PageEvent[],
  listener: () => void,
  signal?: AbortSignal,
): void {
  for (const name of names) events.addEventListener(name, listener, { signal });
}

export async function order(what: Order): Promise<void> {
  await obey(what);
}

export const snapshot = (): Promise<Document> =>
  obey("snapshot") as Promise<Document>;
export const lastEdit = (): Promise<Document> =>
  obey("lastEdit") as Promise<Document>;
export const stepAt = (position: number): Promise<Step | null> =>
  obey({ view: position }) as Promise<Step | null>;
export const flames = async (): Promise<Flame[]> =>
  ((await obey("profile")) as { flames: Flame[] } | null)?.flames ?? [];

export const messageOf = (problem: unknown): string =>
  problem instanceof Error ? problem.message : String(problem);

/** Shows the user why `work` failed, if it does. */
export function attempt(work: Promise<unknown>): void {
  work.catch((problem: unknown) => order({ complain: messageOf(problem) }));
}
