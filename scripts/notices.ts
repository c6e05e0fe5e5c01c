// Prints the licences of the libraries in the site and the program, which a copy of either must
// carry.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";

interface Crate {
  name: string;
  /** `null` for our own. */
  source: string | null;
  manifest_path: string;
  license: string | null;
  authors: string[];
  repository: string | null;
}

const FONTS = [
  "node_modules/@fontsource-variable/inter",
  "node_modules/@fontsource/jetbrains-mono",
];

const { inputs } = JSON.parse(
  readFileSync("target/bundle/meta.json", "utf8"),
) as { inputs: object };
const scripts = Object.keys(inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);

const metadata = execFileSync(
  "cargo",
  ["metadata", "--locked", "--format-version=1"],
  { encoding: "utf8", maxBuffer: 1 << 26 },
);
const { packages } = JSON.parse(metadata) as { packages: Crate[] };

const users = new Map<string, string[]>();

/** `terms` stands in for a library that ships no text of its own. */
function add(
  name: string,
  folder: string,
  terms = "See the package for its licence.",
): void {
  const files = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) =>
      entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name),
  );
  const texts = files.map((file) =>
    readFileSync(`${folder}/${file.name}`, "utf8").trim(),
  );
  for (const text of texts.length > 0 ? texts : [terms])
    users.set(text, [...(users.get(text) ?? []), name]);
}

for (const folder of new Set([...FONTS, ...scripts]))
  add(folder.replace(/.*node_modules\//, ""), folder);
for (const {
  name,
  manifest_path,
  license,
  authors,
  repository,
} of packages.filter(({ source }) => source !== null)) {
  add(
    name,
    dirname(manifest_path),
    [`Licence: ${license}`, ...authors, repository ?? ""].join("\n").trim(),
  );
}
for (const [text, names] of users)
  console.log(`==== ${names.join(", ")}\n\n${text}\n`);
