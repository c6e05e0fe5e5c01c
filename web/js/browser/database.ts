// IndexedDB, which holds the large files of saved work. They cross to Rust as JSON.
import { createStore, del, get, set, type UseStore } from "idb-keyval";

let opened: UseStore | undefined;
const database = (): UseStore => (opened ??= createStore("macrolens", "bulk"));

export async function getBulk(key: string): Promise<string | undefined> {
  return JSON.stringify(await get(key, database()));
}

export async function setBulk(key: string, json: string): Promise<void> {
  await set(key, JSON.parse(json), database());
}

export async function deleteBulk(key: string): Promise<void> {
  await del(key, database());
}
