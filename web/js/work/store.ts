// Named documents in the browser's storage, which other tabs share.
import type { Document } from "../document";

export const FORMAT = 1;
const PREFIX = "macrolens.document.";

export interface Saved {
  format: number;
  id: string;
  name: string;
  /** When it was last written. A tab that knows another time has been overtaken. */
  time: number;
  document: Document;
  /** Where the files that follow those in `document` are; see bulk.ts. */
  bulk?: string;
}

/** `undefined` if it is gone or unreadable. */
export function read(id: string): Saved | undefined {
  try {
    const saved = JSON.parse(
      localStorage.getItem(PREFIX + id) ?? "null",
    ) as Saved | null;
    return saved &&
      saved.format <= FORMAT &&
      Array.isArray(saved.document.project.files)
      ? saved
      : undefined;
  } catch {
    return undefined;
  }
}

/** Latest first. It throws if storage is blocked. */
export function all(): Saved[] {
  const ids = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  return ids
    .flatMap((key) => read(key.slice(PREFIX.length)) ?? [])
    .sort((left, right) => right.time - left.time);
}

export function write(saved: Saved): void {
  localStorage.setItem(PREFIX + saved.id, JSON.stringify(saved));
}

export function remove(id: string): void {
  localStorage.removeItem(PREFIX + id);
}

export const newId = (): string =>
  crypto.getRandomValues(new Uint32Array(2)).join("-");

export function create(wanted: string, document: Document): Saved {
  const taken = new Set(all().map(({ name }) => name));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted} ${number}`;
  return { format: FORMAT, id: newId(), name, time: 0, document };
}
