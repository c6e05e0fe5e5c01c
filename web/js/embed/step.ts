// Drawing one step of an embedded example.
import { drawPieces } from "../code/tokens";
import { element, sentence, withAttributes } from "../dom";
import type { StateRow, Step } from "../generated/api";

function line(
  name: string,
  contents: Node | string,
  className = "",
): HTMLElement[] {
  return [element("span", "label", name), element("div", className, contents)];
}

/** `title` names the rows that have no name of their own. */
function drawState(title: string, rows: StateRow[]): HTMLElement | string {
  const firstShared = rows.find((row) => row.is_shared);
  const lines = rows.flatMap((row) => {
    if (row === firstShared)
      return line(row.name, "unchanged, as below", "label");
    return row.is_shared ? [] : line(row.name || title, drawPieces(row.pieces));
  });
  return lines.length ? element("div", `rows tokens ${title}`, ...lines) : "";
}

export function drawStep(step: Step): (Node | string)[] {
  const heading = element(
    "p",
    "",
    element("strong", "rule", step.rule),
    " ",
    sentence("", step.sentence),
  );
  const shared = step.shared.map((row) => ({ ...row, is_shared: false }));
  return [
    withAttributes(heading, { "aria-live": "polite" }),
    element(
      "div",
      "states",
      drawState("before", step.before),
      drawState("after", step.after),
    ),
    drawState("shared", shared),
  ];
}
