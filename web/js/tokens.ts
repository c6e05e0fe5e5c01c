// Drawing a line of tokens. A step has a thousand, and making each through wasm would take longer than a frame.
import { KEYWORDS } from "./keywords";
import type { Piece } from "./step";

const COLOURS: Record<string, string> = {
  number: "number",
  string: "string",
  character: "string",
  directive: "directive",
  notation: "notation",
};

export function colourOf({
  text,
  kind,
  painted,
}: {
  text: string;
  kind: string;
  painted?: boolean;
}): string {
  if (painted) return "painted";
  return kind === "name" && KEYWORDS.has(text)
    ? "keyword"
    : (COLOURS[kind] ?? "");
}

/** A piece with a `number` can be picked. */
export function drawPieces(
  pieces: (Piece & { number?: number })[],
): DocumentFragment {
  const drawn = document.createDocumentFragment();
  let mark: HTMLElement | undefined;
  pieces.forEach((piece, index) => {
    const [token, colour] = [document.createElement("span"), colourOf(piece)];
    token.textContent = piece.text;
    if (colour) token.className = colour;
    if (piece.painted)
      token.title = "Painted blue: this name will never be expanded";
    if (piece.number !== undefined)
      token.setAttribute("data-token", String(piece.number));
    if (!piece.marked) mark = undefined;
    if (piece.space && index > 0) (mark ?? drawn).append(" ");
    if (piece.marked)
      mark ??= drawn.appendChild(document.createElement("mark"));
    (mark ?? drawn).append(token);
  });
  return drawn;
}

/** A style is an index into these, plus the flags below. See web/src/app/view/tokens.rs. */
const KINDS = [
  "name",
  "number",
  "character",
  "string",
  "punctuator",
  "directive",
  "other",
  "notation",
];
const [SPACE, MARKED, PAINTED, HAS_ORIGIN] = [8, 16, 32, 64];

/** `lengths` cut `text` into tokens, in UTF-16 units. They are numbered from `first`. */
export function drawTokens(
  line: Element,
  text: string,
  lengths: Uint32Array,
  styles: Uint8Array,
  first: number,
): void {
  let offset = 0;
  const pieces = Array.from(styles, (style, index) => ({
    text: text.slice(offset, (offset += lengths[index] ?? 0)),
    kind: KINDS[style & 7] ?? "other",
    space: (style & SPACE) !== 0,
    marked: (style & MARKED) !== 0,
    painted: (style & PAINTED) !== 0,
    number: style & HAS_ORIGIN ? first + index : undefined,
  }));
  line.replaceChildren(drawPieces(pieces));
}
