// The shapes of what the page sends, and their positions in a document.
import type { Text } from "@codemirror/state";

/** Lines and characters, both from 1; the end is exclusive. */
export interface Place {
  file: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
}

export interface Report {
  severity: "error" | "warning" | "note";
  message: string;
  place: Place | null;
  hints: string[];
  chain: { message: string; place: Place | null }[];
}

export interface Branch {
  directive: Place;
  skipped: Place | null;
  sentence: string;
}

export interface Macro {
  name: string;
  parameters: string;
  body: string;
  documentation: string;
  is_library: boolean;
}

export interface Hover {
  definition: Macro;
  expansion: string | null;
}

export type EventName = "hover" | "complete" | "definition" | "trace" | "breakpoint";

/** Tells the page of an event at a position. A question gives its answer. */
export type Send = (event: EventName, position: number, word?: string) => Promise<unknown>;

/** The engines count characters, and CodeMirror counts UTF-16 units. */
function offsetOf(doc: Text, lineNumber: number, column: number): number {
  if (lineNumber > doc.lines) return doc.length;
  const { from, text } = doc.line(lineNumber);
  let units = 0;
  for (let character = 1; character < column && units < text.length; character++) {
    units += (text.codePointAt(units) ?? 0) > 0xffff ? 2 : 1;
  }
  return from + units;
}

export function rangeOf(doc: Text, place: Place): { from: number; to: number } {
  return { from: offsetOf(doc, place.line, place.column), to: offsetOf(doc, place.end_line, place.end_column) };
}

export function lineAndColumn(doc: Text, position: number): [number, number] {
  const line = doc.lineAt(position);
  return [line.number, Array.from(line.text.slice(0, position - line.from)).length + 1];
}
