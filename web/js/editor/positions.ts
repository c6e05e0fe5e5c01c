// Between the engines' places and CodeMirror's offsets.
import type { Text } from "@codemirror/state";

import type { Place } from "../generated/api";

/** The engines count characters, and CodeMirror counts UTF-16 units. */
function offsetOf(doc: Text, lineNumber: number, column: number): number {
  if (lineNumber > doc.lines) return doc.length;
  const { from, text } = doc.line(lineNumber);
  let units = 0;
  for (
    let character = 1;
    character < column && units < text.length;
    character++
  ) {
    units += (text.codePointAt(units) ?? 0) > 0xffff ? 2 : 1;
  }
  return from + units;
}

export function rangeOf(doc: Text, place: Place): { from: number; to: number } {
  return {
    from: offsetOf(doc, place.line, place.column),
    to: offsetOf(doc, place.end_line, place.end_column),
  };
}

export function lineAndColumn(doc: Text, position: number): [number, number] {
  const line = doc.lineAt(position);
  return [
    line.number,
    Array.from(line.text.slice(0, position - line.from)).length + 1,
  ];
}
