// The Metalang99 workloads against gcc with the real headers.
import { readFileSync } from "node:fs";
import { basename } from "node:path";

import {
  type Command,
  assertAgree,
  duration,
  GCC,
  heading,
  MACROLENS,
  outputOf,
  ratio,
  row,
  time,
  workloads,
} from "../measure";
import { typeInto } from "../page";

export async function metalang99(): Promise<void> {
  const real = process.env.ML99_INCLUDE;
  if (!real)
    console.log(
      "\nML99_INCLUDE does not name a folder with the real Metalang99 headers, so gcc cannot run these and there are no ratios.",
    );
  heading(
    "Metalang99",
    "Workload",
    "Built-in library",
    "In Chromium",
    ...(real ? ["Real headers", "gcc"] : []),
  );
  for (const file of workloads("metalang99")) {
    const withReal: Command[] = real
      ? [
          [MACROLENS, "expand", `-I${real}`, file],
          [...GCC, `-I${real}`, file],
        ]
      : [];
    const commands: Command[] = [[MACROLENS, "expand", file], ...withReal];
    const page = await typeInto(readFileSync(file, "utf8"));
    assertAgree(file, [
      page.result,
      ...commands.map((command) => outputOf(command)),
      ...(real
        ? [outputOf([MACROLENS, "expand", "--plain", `-I${real}`, file])]
        : []),
    ]);
    const [builtIn = NaN, supplied = NaN, gcc] = time(commands);
    const cells = gcc
      ? [
          ...[builtIn, page.milliseconds, supplied].map((ours) =>
            ratio(gcc / ours),
          ),
          duration(gcc),
        ]
      : [builtIn, page.milliseconds].map(duration);
    row(basename(file, ".c"), ...cells);
  }
}
