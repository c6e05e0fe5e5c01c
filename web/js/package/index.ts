// The npm package's interface: the engines in Node.js, for builds of documentation.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runInThisContext } from "node:vm";

import { type Project, projectOf, type Settings } from "../document.js";
import { type Expansion, type Requests, unwrap } from "../requests.js";
import type { Step } from "../step.js";

export type { Place, Report } from "../model.js";
export type { Piece, Row } from "../step.js";
export type { Expansion, Step };

export interface Options {
  /** `c`, the default, includes Metalang99. */
  language?: Settings["language"];
  /** Such as `c23`; the default is `gnu17`. */
  std?: string;
  /** Headers and packages, by their paths. */
  files?: Record<string, string>;
  /** As gcc's `-D`. */
  defines?: string[];
  /** By their names in the manual. */
  limits?: Record<string, number>;
}

/** The folder with the built site and `embed.js`, to be copied into your own. */
export const siteFolder = fileURLToPath(new URL("../dist/", import.meta.url));

let call: ((request: string) => string) | undefined;

function load(): (request: string) => string {
  const assets =
    siteFolder +
    (readdirSync(siteFolder).find((name) => name.startsWith("assets-")) ?? "");
  // The script is a worker's, which leaves its interface in a variable.
  const engine = runInThisContext(
    `(() => { ${readFileSync(`${assets}/engine.js`, "utf8")}; return wasm_bindgen; })()`,
  ) as { initSync(source: object): void; call(request: string): string };
  engine.initSync({ module: readFileSync(`${assets}/engine_bg.wasm`) });
  return engine.call;
}

function ask<Name extends keyof Requests>(
  name: Name,
  argument: Requests[Name][0],
): Requests[Name][1] {
  const engine = call ?? load();
  // An engine that has run out of memory is not used again.
  call = undefined;
  const reply = engine(JSON.stringify({ [name]: argument }));
  call = engine;
  return unwrap(reply);
}

function project(
  source: string,
  { language, std, files = {}, defines = [], limits = {} }: Options,
): Project {
  const main = projectOf(source, {
    language,
    standard: std,
    defines: defines.join("\n"),
    limits: Object.entries(limits),
  });
  return {
    ...main,
    files: [
      ...main.files,
      ...Object.entries(files).map(([name, text]) => ({ name, text })),
    ],
  };
}

/** The result and the diagnostics. A mistake in the source makes `ok` false; a wrong option throws. */
export function expand(
  source: string,
  options: Options & { format?: boolean } = {},
): Expansion {
  return ask("expand", {
    project: project(source, options),
    is_formatted: options.format ?? false,
  });
}

/** The steps that the page shows: `count` of them, 1,000 unless it is given, from the one numbered `from`. */
export function trace(
  source: string,
  options: Options & { from?: number; count?: number; library?: boolean } = {},
): { shown: number; steps: Step[] } {
  const { from = 1, count = 1000, library = false } = options;
  return ask("steps", {
    document: {
      project: project(source, options),
      filter: { library },
      step: from,
    },
    count,
  });
}
