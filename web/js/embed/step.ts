// Drawing one step of an embedded example.
import type { Colour } from "../code/colouring";
import { KEYWORDS } from "../code/keywords";
import { element, sentence, withAttributes } from "../dom";
import type { Piece, StateRow, Step, TokenKind } from "../generated/api";

const COLOURS: Partial<Record<TokenKind, Colour>> = {
  number: "number",
  character: "string",
  string: "string",
  directive: "directive",
  notation: "notation",
};

function drawPiece({ text, kind, painted }: Piece): HTMLElement {
  if (painted) {
    const title = "Painted blue: this name will never be expanded";
    return withAttributes(element("span", "painted", text), { title });
  }
  const colour =
    kind === "name" && KEYWORDS.has(text) ? "keyword" : COLOURS[kind];
  return element("span", colour ?? "", text);
}

function drawPieces(pieces: Piece[]): DocumentFragment {
  const drawn = document.createDocumentFragment();
  let mark: HTMLElement | undefined;
  for (const [index, piece] of pieces.entries()) {
    if (!piece.marked) mark = undefined;
    if (piece.space && index > 0) (mark ?? drawn).append(" ");
    if (piece.marked)
      mark ??= drawn.appendChild(document.createElement("mark"));
    (mark ?? drawn).append(drawPiece(piece));
  }
  return drawn;
}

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
