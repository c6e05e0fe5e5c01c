// The shapes of what the page sends.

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

export type EventName =
  "hover" | "complete" | "definition" | "trace" | "breakpoint";

/** Tells the page of an event at a position. A question gives its answer. */
export type Send = (
  event: EventName,
  position: number,
  word?: string,
) => Promise<unknown>;
