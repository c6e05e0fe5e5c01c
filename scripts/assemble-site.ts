// Puts Trunk's output into dist/, in a folder named after its contents. A page thus finds only the
// workers and scripts of its own version, whatever a cache or a later upload does.
import { createHash } from "node:crypto";
import {
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true })
    .map(String)
    .filter((name) => statSync(`${folder}/${name}`).isFile())
    .sort();

function fingerprint(folder: string): string {
  const hash = createHash("sha256");
  for (const name of filesIn(folder).filter(
    (name) => !name.startsWith("manual/"),
  ))
    hash.update(name).update(readFileSync(`${folder}/${name}`));
  return hash.digest("hex").slice(0, 12);
}

const assets = `assets-${fingerprint("target/trunk")}`;
cpSync("target/trunk", `dist/${assets}`, { recursive: true });
rmSync(`dist/${assets}/index.html`);
for (const [name, source] of [
  ["index", "target/trunk"],
  ["embed", "public"],
  ["engine", "public"],
]) {
  const page = readFileSync(`${source}/${name}.html`, "utf8");
  writeFileSync(
    `dist/${name}.html`,
    page.replace(
      /(["'])\.\/(?=[\w/.-]+\.(js|css|wasm|svg)\1)/g,
      `$1./${assets}/`,
    ),
  );
}

const release = {
  version: fingerprint("dist"),
  files: filesIn("dist").filter(
    (name) => !/^manual\/|^sw\.js$|\.txt$/.test(name),
  ),
};
writeFileSync(
  "dist/sw.js",
  `const RELEASE = ${JSON.stringify(release)};\n${readFileSync("dist/sw.js", "utf8")}`,
);
