// A step as the engines give it; see core/src/debugger/view.rs.
import type { Place } from "./model.js";

export interface Piece {
  text: string;
  kind: string;
  space: boolean;
  marked: boolean;
  painted: boolean;
}

export interface Row {
  label: string;
  pieces: Piece[];
}

export interface Step {
  position: number;
  lang: string;
  rule: string;
  /** Code stands between backquotes. */
  sentence: string;
  place: Place | null;
  before: Row[];
  after: Row[];
  bindings: Row[];
}

export interface Flame {
  name: string;
  depth: number;
  offset: number;
  total: number;
}

export const textOf = (pieces: Piece[]): string =>
  pieces
    .map((piece, index) => (piece.space && index ? " " : "") + piece.text)
    .join("");

/** Whether two texts are the same but for white space between tokens. */
export function haveSameTokens(left: string, right: string): boolean {
  const tokens = (text: string): string =>
    (text.match(/"(?:\\.|[^"\\])*"|[\p{L}\p{N}_]+|\S/gu) ?? []).join(" ");
  return tokens(left) === tokens(right);
}
