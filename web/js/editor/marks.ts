// What is drawn over the text: problems, the current step, skipped branches and breakpoints.
import type { Diagnostic } from "@codemirror/lint";
import {
  type EditorState,
  type Extension,
  type Range,
  RangeSet,
  type RangeValue,
  StateEffect,
  StateField,
  type Text,
} from "@codemirror/state";
import {
  Decoration,
  EditorView,
  GutterMarker,
  lineNumberMarkers,
  WidgetType,
} from "@codemirror/view";

import { element, sentence } from "../dom";
import type { BranchView, Place, Report } from "../generated/api";
import { rangeOf } from "./positions";

/** Ranges that move with edits until they are replaced. */
class Layer<T extends RangeValue> {
  private readonly effect = StateEffect.define<RangeSet<T>>();
  readonly field: StateField<RangeSet<T>>;

  constructor(provide: (field: StateField<RangeSet<T>>) => Extension) {
    this.field = StateField.define<RangeSet<T>>({
      create: () => RangeSet.of<T>([]),
      update: (ranges, transaction) =>
        transaction.effects.find((effect) => effect.is(this.effect))?.value ??
        ranges.map(transaction.changes),
      provide,
    });
  }

  replace(ranges: Range<T>[]): StateEffect<RangeSet<T>> {
    return this.effect.of(RangeSet.of(ranges, true));
  }
}

class Verdict extends WidgetType {
  constructor(readonly text: string) {
    super();
  }

  override eq(other: Verdict): boolean {
    return other.text === this.text;
  }

  toDOM(): HTMLElement {
    return sentence("branch-verdict", this.text);
  }
}

class BreakpointMarker extends GutterMarker {
  override elementClass = "has-breakpoint";
}

const step = new Layer<Decoration>((field) =>
  EditorView.decorations.from(field),
);
const branches = new Layer<Decoration>((field) =>
  EditorView.decorations.from(field),
);
const breakpoints = new Layer<GutterMarker>((field) =>
  lineNumberMarkers.from(field),
);

export const marks = [step.field, branches.field, breakpoints.field];

function mark(
  doc: Text,
  place: Place | null,
  className: string,
): Range<Decoration>[] {
  const range = place && rangeOf(doc, place);
  return range && range.from < range.to
    ? [Decoration.mark({ class: className }).range(range.from, range.to)]
    : [];
}

export function diagnostic(doc: Text, report: Report): Diagnostic {
  const hints = (): HTMLElement[] =>
    report.hints.map((hint) =>
      element("p", "hint", sentence("", `Hint: ${hint}`)),
    );
  return {
    ...(report.place ? rangeOf(doc, report.place) : { from: 0, to: 0 }),
    severity: report.severity === "note" ? "info" : report.severity,
    message: report.message,
    renderMessage: () =>
      element("div", "", sentence("", report.message), ...hints()),
  };
}

export function markStep(doc: Text, place: Place | null): StateEffect<unknown> {
  const line = place
    ? [
        Decoration.line({ class: "step-line" }).range(
          doc.lineAt(rangeOf(doc, place).from).from,
        ),
      ]
    : [];
  return step.replace([...line, ...mark(doc, place, "step-span")]);
}

export function markBranches(
  doc: Text,
  all: BranchView[],
): StateEffect<unknown> {
  return branches.replace(
    all.flatMap((branch) => [
      Decoration.widget({
        widget: new Verdict(branch.sentence),
        side: 1,
      }).range(doc.lineAt(rangeOf(doc, branch.directive).to).to),
      ...mark(doc, branch.skipped, "skipped"),
    ]),
  );
}

export function markBreakpoints(
  doc: Text,
  lines: number[],
): StateEffect<unknown> {
  const marker = new BreakpointMarker();
  return breakpoints.replace(
    lines
      .filter((line) => line <= doc.lines)
      .map((line) => marker.range(doc.line(line).from)),
  );
}

export function breakpointLines(state: EditorState): Uint32Array {
  const lines = new Set<number>();
  state
    .field(breakpoints.field)
    .between(
      0,
      state.doc.length,
      (from) => void lines.add(state.doc.lineAt(from).number),
    );
  return Uint32Array.from(lines);
}
