// The speed of MetaC's reader.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { figure, heading, outputOf, row, scratch } from "../measure";

export function reader(): void {
  const procedure = (index: number): string =>
    `int total${index}(int count, charptr name){\n  /* sum */ int sum = ${index};\n  for(int k = 0; k < count; k++){sum += weight(name, k) * 3;}\n  printf("%s: %d", name, sum); return sum;}\n`;
  const texts: Record<string, string> = {
    "C procedures": Array.from({ length: 100_000 }, (_, index) =>
      procedure(index),
    ).join(""),
    "A list of a million different names": Array.from(
      { length: 1_000_000 },
      (_, index) => `element${index}`,
    ).join(", "),
  };
  heading("MetaC's reader", "Text", "Size", "Reading");
  for (const [name, text] of Object.entries(texts)) {
    writeFileSync(join(scratch, "text.mc"), text);
    const megabytesPerSecond = Number(
      outputOf([
        "target/release/examples/reader-speed",
        join(scratch, "text.mc"),
      ]),
    );
    row(
      name,
      `${figure(text.length / 1e6)} MB`,
      `${figure(megabytesPerSecond)} MB/s`,
    );
  }
}
