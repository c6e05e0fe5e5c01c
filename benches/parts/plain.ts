// Plain preprocessing against gcc, clang and tcc.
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
  tokens,
  workloads,
} from "../measure";
import { typeInto } from "../page";

export async function plain(): Promise<void> {
  heading(
    "Plain preprocessing",
    "Workload",
    "Natively",
    "In Chromium",
    "Fastest correct peer",
  );
  const clang = outputOf(["clang-19", "--version"]) ? "clang-19" : "clang";
  for (const file of workloads("cpp")) {
    const ours: Command = [MACROLENS, "expand", "-isystem/usr/include", file];
    const page = await typeInto(readFileSync(file, "utf8"));
    const expected = outputOf([...GCC, file]);
    assertAgree(file, [expected, outputOf(ours), page.result]);
    const others: Command[] = [
      [clang, "-E", "-P", file],
      ["tcc", "-E", "-P", file],
    ];
    const peers: Command[] = [
      [...GCC, file],
      ...others.filter((peer) => tokens(outputOf(peer)) === tokens(expected)),
    ];
    const [native = NaN, ...times] = time([ours, ...peers]);
    const best = Math.min(...times);
    row(
      basename(file, ".c"),
      ratio(best / native),
      ratio(best / page.milliseconds),
      `${peers[times.indexOf(best)]?.[0]}, ${duration(best)}`,
    );
  }
}
