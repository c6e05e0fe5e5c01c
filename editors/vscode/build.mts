// Bundles the extension into dist/, with the licences that a copy of the bundle must carry.
import {
  copyFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";

import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["src/extension.ts"],
  outdir: "dist",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
});

function noticeOf(folder: string): string {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} is bundled, but has no licence file`);
  const { name, version } = JSON.parse(
    readFileSync(`${folder}/package.json`, "utf8"),
  );
  return `==== ${name} ${version}\n\n${readFileSync(`${folder}/${file}`, "utf8").trim()}\n`;
}

// From the lockfile, since a package may come with its own dependencies already bundled into it.
const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
const bundled = Object.keys(packages).filter(
  (folder) => folder && !packages[folder].dev,
);
writeFileSync(
  "dist/third-party-licences.txt",
  bundled.map(noticeOf).join("\n"),
);
copyFileSync("../../LICENSE", "LICENSE");
