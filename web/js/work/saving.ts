// Saving as the user types. A link or an example becomes a document of its own at its first edit.
import { type Document, mainFile } from "../document";
import { attempt, listen, order, snapshot } from "../page";
import * as store from "./store";

const DELAY_MILLISECONDS = 250;
const TAB_KEY = "macrolens.current";

let current: store.Saved | undefined;
let timer: number | undefined;
let hasComplained = false;
let openings = 0;
/** The state at the last edit. It is taken at once, since an example may replace it before the timer fires. */
let unsaved: Promise<[Document, store.Saved | undefined]> | undefined;

export const currentDocument = (): store.Saved | undefined => current;

/** What this tab had before a reload, or else the latest work. */
export function lastDocument(): store.Saved | undefined {
  try {
    return store.read(sessionStorage.getItem(TAB_KEY) ?? "") ?? store.all()[0];
  } catch {
    return undefined;
  }
}

function adopt(saved: store.Saved): void {
  current = saved;
  sessionStorage.setItem(TAB_KEY, saved.id);
  // Otherwise a reload would open the link again rather than the work.
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

export async function openSaved(saved: store.Saved): Promise<void> {
  await order({ open: saved.document });
  adopt(saved);
}

/** The first words of the text, which are usually a comment that says what it is. */
export function titleOf(document: Document): string {
  const { text, name } = mainFile(document.project);
  return text.slice(0, 500).replace(/^[\s/*#]+/, "").split("\n")[0]?.slice(0, 40).trim() || name;
}

function save(document: Document, known: store.Saved | undefined): store.Saved {
  const stored = known && store.read(known.id);
  const isOvertaken = known !== undefined && stored !== undefined && stored.time !== known.time;
  const base = isOvertaken ? store.create(`${stored.name} (copy)`, document) : (stored ?? store.create(known?.name ?? titleOf(document), document));
  const saved = { ...base, document, time: Math.max(Date.now(), base.time + 1) };
  store.write(saved);
  if (isOvertaken) attempt(order({ tell: `Another tab has changed “${stored.name}”, so this one is saved as “${saved.name}”.` }));
  return saved;
}

export async function flush(): Promise<void> {
  clearTimeout(timer);
  const [pending, opening] = [unsaved, openings];
  [unsaved, timer] = [undefined, undefined];
  if (!pending) return;
  const [document, known] = await pending;
  try {
    const saved = save(document, known);
    if (opening === openings) adopt(saved);
    hasComplained = false;
  } catch (problem) {
    const cause = problem instanceof Error && /quota/i.test(problem.name) ? "is full" : "is blocked";
    if (!hasComplained) await order({ complain: `Your work is not being saved: this browser's storage ${cause}. Export it as a file, under My work.` });
    hasComplained = true;
  }
}

listen(["edited"], () => {
  const known = current;
  unsaved = snapshot().then((document) => [document, known]);
  timer ??= window.setTimeout(() => attempt(flush()), DELAY_MILLISECONDS);
});
listen(["opened"], () => {
  attempt(flush());
  current = undefined;
  openings++;
});
addEventListener("pagehide", () => attempt(flush()));
document.addEventListener("visibilitychange", () => attempt(flush()));
