// Drawing the tokens that an engine gives. The embed needs this without Yew, and the page uses it
// too because it is quicker; docs/performance.md has the measurement.
import type { Piece, TokenKind } from "../generated/api";
import type { Colour } from "./colouring";
import { KEYWORDS } from "./keywords";

/** In the order of Rust's `TokenKind`, whose numbers the page passes. */
const KINDS: TokenKind[] = [
  "name",
  "number",
  "character",
  "string",
  "punctuator",
  "directive",
  "other",
  "notation",
];
const COLOURS: Partial<Record<TokenKind, Colour>> = {
  number: "number",
  character: "string",
  string: "string",
  directive: "directive",
  notation: "notation",
};

/** A token's style is its kind's number, plus these. See web/src/app/widgets/tokens.rs. */
const KIND_BITS = 7;
const SPACE = 8;
const MARKED = 16;
const PAINTED = 32;
const HAS_ORIGIN = 64;

/** One with a `number` can be picked. */
type Token = Omit<Piece, "origin"> & { number?: number };

const kindIn = (style: number): TokenKind =>
  KINDS[style & KIND_BITS] ?? "other";

function colour(text: string, kind: TokenKind): Colour | undefined {
  return kind === "name" && KEYWORDS.has(text) ? "keyword" : COLOURS[kind];
}

/** The class of a token that the page draws itself. */
export function colourOf(text: string, kind: number): string | undefined {
  return colour(text, kindIn(kind));
}

export function drawPieces(tokens: Token[]): DocumentFragment {
  const drawn = document.createDocumentFragment();
  let mark: HTMLElement | undefined;
  tokens.forEach((token, index) => {
    const span = document.createElement("span");
    const className = token.painted
      ? "painted"
      : colour(token.text, token.kind);
    span.textContent = token.text;
    if (className) span.className = className;
    if (token.painted)
      span.title = "Painted blue: this name will never be expanded";
    if (token.number !== undefined)
      span.setAttribute("data-token", String(token.number));
    if (!token.marked) mark = undefined;
    if (token.space && index > 0) (mark ?? drawn).append(" ");
    if (token.marked)
      mark ??= drawn.appendChild(document.createElement("mark"));
    (mark ?? drawn).append(span);
  });
  return drawn;
}

/** `lengths` cut `text` into tokens, in UTF-16 units. They are numbered from `first`. */
export function drawTokens(
  line: Element,
  text: string,
  lengths: Uint32Array,
  styles: Uint8Array,
  first: number,
): void {
  let end = 0;
  const tokens = Array.from(styles, (style, index): Token => {
    const start = end;
    end += lengths[index] ?? 0;
    return {
      text: text.slice(start, end),
      kind: kindIn(style),
      space: (style & SPACE) !== 0,
      marked: (style & MARKED) !== 0,
      painted: (style & PAINTED) !== 0,
      number: style & HAS_ORIGIN ? first + index : undefined,
    };
  });
  line.replaceChildren(drawPieces(tokens));
}
