// Local storage holds only a few megabytes, so the bulk of a large project, usually a library, goes into IndexedDB.
// It is written once, and shared by the documents that have it.
import { createStore, del, get, set, type UseStore } from "idb-keyval";

import type { Document, File } from "../document";
import * as store from "./store";

/** In characters. */
const [MOST_IN_MAIN, MOST_IN_OTHERS] = [500_000, 50_000];

let opened: UseStore | undefined;
const database = (): UseStore => (opened ??= createStore("macrolens", "bulk"));

/** What this tab last read or wrote. */
let latest: { key: string; files: File[] } | undefined;

const size = (files: File[]): number =>
  files.reduce((sum, { name, text }) => sum + name.length + text.length, 0);
const areSame = (left: File[], right: File[]): boolean =>
  left.length === right.length &&
  left.every(
    ({ name, text }, index) =>
      name === right[index]?.name && text === right[index].text,
  );
const withFiles = (document: Document, files: File[]): Document => ({
  ...document,
  project: { ...document.project, files },
});

/** Stores the bulk of `document`, if it has any, and gives what local storage is to hold. */
export async function putAway(
  document: Document,
): Promise<Pick<store.Saved, "document" | "bulk">> {
  const all = document.project.files;
  const kept =
    size(all.slice(0, 1)) > MOST_IN_MAIN
      ? 0
      : size(all.slice(1)) > MOST_IN_OTHERS
        ? 1
        : all.length;
  const files = all.slice(kept);
  if (files.length === 0) return { document, bulk: undefined };
  // One that no document has any more may have been deleted.
  if (!latest || !areSame(latest.files, files) || !isUsed(latest.key)) {
    const key = store.newId();
    await set(key, files, database());
    latest = { key, files };
  }
  return {
    document: withFiles(document, all.slice(0, kept)),
    bulk: latest.key,
  };
}

/** The document with all its files, and whether it is whole. */
export async function takeOut({
  document,
  bulk,
}: store.Saved): Promise<[Document, isWhole: boolean]> {
  if (bulk === undefined) return [document, true];
  const files = await get<File[]>(bulk, database()).catch(() => undefined);
  if (files) latest = { key: bulk, files };
  return [
    withFiles(document, [...document.project.files, ...(files ?? [])]),
    files !== undefined,
  ];
}

const isUsed = (key: string): boolean =>
  store.all().some(({ bulk }) => bulk === key);

/** Deletes a bulk that no document has any more. */
export async function release(key: string | undefined): Promise<void> {
  if (key !== undefined && !isUsed(key)) await del(key, database());
}
