// Saving as the user types. A link or an example becomes a document of its own at its first edit.
import { type Document, mainFile } from "../document";
import { attempt, lastEdit, listen, order } from "../page";
import { putAway, release, takeOut } from "./bulk";
import * as store from "./store";

/** One document's time on the page. A save can end after that is over. */
interface Visit {
  saved?: store.Saved;
}

const DELAY_MILLISECONDS = 250;
const TAB_KEY = "macrolens.current";

let current: Visit = {};
let unsaved: Visit | undefined;
let timer: number | undefined;
let writing: Promise<void> = Promise.resolve();
let hasComplained = false;

export const currentDocument = (): store.Saved | undefined => current.saved;

/** What this tab had before a reload, or else the latest work. */
export function lastDocument(): store.Saved | undefined {
  try {
    return store.read(sessionStorage.getItem(TAB_KEY) ?? "") ?? store.all()[0];
  } catch {
    return undefined;
  }
}

function adopt(visit: Visit, saved: store.Saved): void {
  visit.saved = saved;
  if (visit !== current) return;
  sessionStorage.setItem(TAB_KEY, saved.id);
  // Otherwise a reload would open the link again rather than the work.
  if (location.hash)
    history.replaceState(null, "", location.pathname + location.search);
}

export async function openSaved(saved: store.Saved): Promise<void> {
  const [document, isWhole] = await takeOut(saved);
  await order({ open: document });
  // An edit of a part must not replace the whole, which may be readable again later.
  if (isWhole) adopt(current, saved);
  else
    await order({
      complain: `The browser no longer gives the large files of “${saved.name}”. Add them again.`,
    });
}

/** The first words of the text, which are usually a comment that says what it is. */
export function titleOf(document: Document): string {
  const { text, name } = mainFile(document.project);
  return (
    text
      .slice(0, 500)
      .replace(/^[\s/*#]+/, "")
      .split("\n")[0]
      ?.slice(0, 40)
      .trim() || name
  );
}

async function save(document: Document, visit: Visit): Promise<void> {
  const [contents, known] = [await putAway(document), visit.saved];
  const stored = known && store.read(known.id);
  const isOvertaken =
    known !== undefined && stored !== undefined && stored.time !== known.time;
  const base = isOvertaken
    ? store.create(`${stored.name} (copy)`, document)
    : (stored ?? store.create(known?.name ?? titleOf(document), document));
  const saved = {
    ...base,
    ...contents,
    time: Math.max(Date.now(), base.time + 1),
  };
  try {
    store.write(saved);
    adopt(visit, saved);
  } finally {
    if (base.bulk !== saved.bulk)
      await Promise.all([base.bulk, saved.bulk].map(release));
  }
  hasComplained = false;
  if (isOvertaken)
    await order({
      tell: `Another tab has changed “${stored.name}”, so this one is saved as “${saved.name}”.`,
    });
}

async function complain(problem: unknown): Promise<void> {
  const cause =
    problem instanceof Error && /quota/i.test(problem.name)
      ? "is full"
      : "is blocked";
  if (!hasComplained)
    await order({
      complain: `Your work is not being saved: this browser's storage ${cause}. Export it as a file, under My work.`,
    });
  hasComplained = true;
}

export function flush(): Promise<void> {
  clearTimeout(timer);
  const visit = unsaved;
  [unsaved, timer] = [undefined, undefined];
  if (visit)
    writing = Promise.all([lastEdit(), writing])
      .then(([document]) => save(document, visit))
      .catch(complain);
  return writing;
}

listen(["edited"], () => {
  unsaved = current;
  timer ??= window.setTimeout(() => attempt(flush()), DELAY_MILLISECONDS);
});
listen(["opened"], () => {
  attempt(flush());
  current = {};
});
addEventListener("pagehide", () => attempt(flush()));
document.addEventListener("visibilitychange", () => attempt(flush()));
