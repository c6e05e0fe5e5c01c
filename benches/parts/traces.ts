// The cost of recording a run, and of moving about in it.
import { readFileSync } from "node:fs";
import { basename } from "node:path";

import {
  duration,
  figure,
  heading,
  median,
  outputOf,
  ratio,
  row,
  workloads,
} from "../measure";
import { scrub } from "../page";

const LONG_RUN = "benches/trace/five_million.c";

export async function traces(): Promise<void> {
  heading(
    "Traces, natively",
    "Workload",
    "Steps",
    "With hidden ones",
    "Recording against untraced",
    "Slowest jump",
  );
  for (const file of [
    ...workloads("metalang99"),
    ...workloads("cpp"),
    LONG_RUN,
  ]) {
    const costs = outputOf([
      "target/release/examples/trace-costs",
      file,
      "/usr/include",
    ]);
    const { shown, all, overhead, slowestJump } = JSON.parse(
      costs ?? "",
    ) as Record<"shown" | "all" | "overhead" | "slowestJump", number>;
    row(
      basename(file, ".c"),
      figure(shown),
      figure(all),
      ratio(overhead),
      duration(slowestJump),
    );
  }
  heading(
    "Traces, in Chromium",
    "Workload",
    "Steps",
    "Worker's memory",
    "Jump: median, slowest",
    "Next step: median, slowest",
  );
  for (const file of [LONG_RUN, "benches/cpp/boost_product.c"]) {
    const { steps, megabytes, jumps, nextSteps } = await scrub(
      readFileSync(file, "utf8"),
    );
    const spread = (times: number[]): string =>
      `${figure(median(times))}, ${duration(Math.max(...times))}`;
    row(
      basename(file, ".c"),
      figure(steps),
      `${figure(megabytes)} MB`,
      spread(jumps),
      spread(nextSteps),
    );
  }
}
