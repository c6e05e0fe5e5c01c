// `make bench`: checks that results agree, and prints the tables of docs/performance.md.
// Arguments name the parts to run; without any, all run.
import { closeBrowser } from "./browser";
import { cells } from "./parts/cells";
import { commands } from "./parts/commands";
import { growth } from "./parts/growth";
import { keystrokes } from "./parts/keystrokes";
import { metalang99 } from "./parts/metalang99";
import { plain } from "./parts/plain";
import { reader } from "./parts/reader";
import { real } from "./parts/real";
import { traces } from "./parts/traces";

const PARTS = {
  metalang99,
  plain,
  real,
  commands,
  keystrokes,
  growth,
  reader,
  cells,
  traces,
};

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(
    `There is no part "${unknown}". Choose from: ${Object.keys(PARTS).join(", ")}`,
  );
  process.exit(2);
}

try {
  for (const [name, part] of Object.entries(PARTS)) {
    if (chosen.length === 0 || chosen.includes(name)) await part();
  }
} finally {
  await closeBrowser();
}
