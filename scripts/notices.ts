// Prints the licences of the libraries in the site and the program, which a copy of either must carry.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";

const FONTS = ["node_modules/@fontsource-variable/inter", "node_modules/@fontsource/jetbrains-mono"];

const { inputs } = JSON.parse(readFileSync("target/bundle/meta.json", "utf8")) as { inputs: object };
const scripts = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);

const metadata = execFileSync("cargo", ["metadata", "--locked", "--format-version=1"], { encoding: "utf8", maxBuffer: 1 << 26 });
const { packages } = JSON.parse(metadata) as { packages: { source: string | null; manifest_path: string }[] };
const crates = packages.filter(({ source }) => source !== null).map((crate) => dirname(crate.manifest_path));

const users = new Map<string, string[]>();
for (const folder of new Set([...FONTS, ...scripts, ...crates])) {
  for (const file of readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))) {
    const text = readFileSync(`${folder}/${file.name}`, "utf8").trim();
    users.set(text, [...(users.get(text) ?? []), folder.split("node_modules/")[1] ?? basename(folder)]);
  }
}
for (const [text, names] of users) console.log(`==== ${names.join(", ")}\n\n${text}\n`);
