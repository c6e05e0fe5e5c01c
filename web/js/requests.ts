// The engine's JSON interface: each request's argument and answer. See web/src/api.rs.
import type { Document, Project } from "./document.js";
import type { Place, Report } from "./model.js";
import type { Step } from "./step.js";

export interface CellContent {
  is_markdown: boolean;
  source: string;
  result: { number: number; text: string } | null;
}

export interface SavedCell {
  content: CellContent;
  /** How the file spelled it, so that an unchanged cell is saved the same. */
  read_as?: unknown;
}

export interface CellOutcome {
  /** What it printed, and then its value. */
  text: string;
  /** The kind of its error. */
  label: string | null;
  reports: Report[];
  is_undone?: boolean;
}

export interface FigureNode {
  open: string;
  close: string;
  children: number[];
  variable: number | null;
  is_mismatch: boolean;
}

export interface Figure {
  nodes: FigureNode[];
  text: string;
}

export interface Exploration {
  subject: Figure | null;
  pattern: Figure | null;
  bindings: [name: string, value: string][] | null;
  mismatch: string | null;
  levels: string[];
}

export interface OutlineToken {
  text: string;
  kind: string;
  space: boolean;
  opens: { invocation: number; name: string; is_folded: boolean }[];
  stamp: number | null;
  definition: Place | null;
}

export interface Folding {
  is_folded: boolean;
  exceptions: number[];
}

export interface Expansion {
  ok: boolean;
  text: string;
  reports: Report[];
}

export interface Requests {
  outline: [
    { project: Project; folding: Folding; lines: number },
    [lines: { indent: number; tokens: OutlineToken[] }[], total: number],
  ];
  translate: [Project, Expansion];
  makeLink: [
    { base: string; document: Document },
    [link: string, warning: string | null],
  ];
  openLink: [{ fragment: string; settings?: Project["settings"] }, Document];
  expand: [{ project: Project; is_formatted: boolean }, Expansion];
  steps: [
    { document: Document; count: number },
    { shown: number; steps: Step[] },
  ];
  parseNotebook: [string, SavedCell[]];
  printNotebook: [SavedCell[], string];
  runCell: [{ project: Project; history: string[]; text: string }, CellOutcome];
  compilable: [Project, string];
  traceReports: [{ project: Project; reports: Report[] }, Report[]];
  explore: [Project, Exploration];
}

export type Ask = <Name extends keyof Requests>(
  name: Name,
  argument: Requests[Name][0],
  signal?: AbortSignal,
) => Promise<Requests[Name][1]>;

export function unwrap<T>(reply: string): T {
  const { value, error } = JSON.parse(reply) as { value: T; error?: string };
  if (error !== undefined) throw new Error(error);
  return value;
}
