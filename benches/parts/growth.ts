// How time and memory grow with the input.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import {
  type Command,
  heading,
  MACROLENS,
  ratio,
  row,
  scratch,
  time,
  usageOf,
} from "../measure";

export function growth(): void {
  const items = (count: number): string =>
    Array.from({ length: count }, (_, index) => `x${index}`).join(", ");
  // ML99_list takes at most 63 items.
  const list = (count: number): string =>
    `ML99_listFromTuples(v(ML99_id), v(${items(count).replace(/\w+/g, "($&)")}))`;
  const machine = (terms: string): string =>
    `#include <metalang99.h>\n#define add_IMPL(acc, x) v(acc x)\n#define add_ARITY 2\nML99_EVAL(${terms})`;
  const programs: Record<string, (count: number) => string> = {
    "A list, mapped and reversed": (count) =>
      machine(`ML99_listReverse(ML99_listMap(v(ML99_id), ${list(count)}))`),
    "A growing accumulator": (count) =>
      machine(`ML99_listFoldl(v(add), v(), ${list(count)})`),
    "Variable arguments, one by one": (count) =>
      machine(`ML99_variadicsForEach(v(ML99_braced), v(${items(count)}))`),
    "Nested calls": (count) =>
      `#define F(x) [x]\n${"F(".repeat(count)}${")".repeat(count)}`,
    "Syntax macros: lines of input": (count) =>
      `syntax <exp> sq (<exp E>) ::= { <E> * <E> }\nvoid f(int a) {\n${"a = sq(a + 1) - 2;\n".repeat(count)}}`,
    "Syntax macros: a metamorph list": (count) =>
      `syntax <exps> all <m: exps A> ::= { <A> } metamorph <exps> m --> <id I> ::= { <I> }\nmetamorph <exps> m --> <id I>, <m: exps A> ::= { <I>, <A> }\nint a[] = { all ${items(count)} };`,
    "Lines of input": (count) =>
      `#define F(x) (x + 1)\n${"int a = F(F(2));\n".repeat(count)}`,
  };
  heading("From 10,000 items to 100,000", "Program", "Time", "Memory");
  for (const [name, program] of Object.entries(programs)) {
    const commands = [10_000, 100_000].map((count): Command => {
      writeFileSync(join(scratch, `${count}.c`), program(count));
      return [
        MACROLENS,
        "expand",
        `--lang=${name.startsWith("Syntax") ? "syntax" : "c"}`,
        join(scratch, `${count}.c`),
      ];
    });
    row(
      name,
      ...[
        time(commands),
        commands.map((command) => usageOf(command).peakMegabytes),
      ].map(([small = NaN, large = NaN]) => ratio(large / small)),
    );
  }
}
