// wasm-bindgen tells its imports apart by a hash at the end of each name, which both the wasm and
// its script hold. Hashes do not compress, so this puts a count in their place. It has the same
// length, which leaves the layout of the wasm as it is.
import { readFileSync, writeFileSync } from "node:fs";

const HASHED_IMPORT = /(__wbg_\w+?_)([0-9a-f]{16})/g;

const newNames = new Map<string, string>();
const counts = new Map<string, number>();

function renamed(name: string, stem: string, hash: string): string {
  const known = newNames.get(name);
  if (known) return known;
  const count = counts.get(stem) ?? 0;
  const newName = stem + String(count).padStart(hash.length, "0");
  counts.set(stem, count + 1);
  newNames.set(name, newName);
  return newName;
}

// Latin-1 keeps every byte as it is.
for (const file of process.argv.slice(2))
  writeFileSync(
    file,
    readFileSync(file, "latin1").replace(HASHED_IMPORT, renamed),
    "latin1",
  );
