// The editor: one CodeMirror view, with a state for each file so that undo survives a change of tab.
import {
  defaultKeymap,
  history,
  historyKeymap,
  isolateHistory,
} from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import {
  Annotation,
  EditorState,
  type Extension,
  type Text,
} from "@codemirror/state";
import {
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";

import { assistance } from "./assist";
import { element, sentence } from "./dom";
import { highlighting } from "./highlight";
import {
  breakpointLines,
  markBranches,
  markBreakpoints,
  marks,
  markStep,
} from "./marks";
import type { Branch, EventName, Place, Report, Send } from "./model";
import { lineAndColumn, rangeOf } from "./positions";

type OnText = (
  file: string,
  text: string,
  breakpointLines: Uint32Array,
) => void;
type Handle = (
  event: EventName,
  file: string,
  line: number,
  column: number,
  word: string,
) => Promise<unknown> | undefined;

/** Past this length, handing the text over on every keystroke would slow the typing. */
const LONG_DOCUMENT = 200_000;
const LONG_DOCUMENT_DELAY = 400;
const fromPage = Annotation.define<true>();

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

export class Editor {
  private readonly view: EditorView;
  private readonly states = new Map<string, EditorState>();
  private file = "";
  private unsent: number | undefined;

  constructor(
    parent: Element,
    private readonly onText: OnText,
    private readonly handle: Handle,
  ) {
    this.view = new EditorView({ parent });
  }

  /** Shows a file. New text for one that was shown before is an edit that can be undone. */
  open(name: string, text: string, isReadOnly: boolean): void {
    if (name !== this.file) {
      if (this.unsent !== undefined) this.sendText();
      if (this.file) this.states.set(this.file, this.view.state);
      this.file = name;
      this.view.setState(
        this.states.get(name) ??
          EditorState.create({
            doc: text,
            extensions: this.extensions(isReadOnly),
          }),
      );
    }
    const { doc } = this.view.state;
    if (doc.length !== text.length || doc.toString() !== text) {
      const annotations = [fromPage.of(true), isolateHistory.of("full")];
      this.view.dispatch({
        changes: { from: 0, to: doc.length, insert: text },
        selection: { anchor: 0 },
        annotations,
        scrollIntoView: true,
      });
    }
  }

  forget(name: string): void {
    this.states.delete(name);
  }

  annotate({
    reports,
    branches,
  }: {
    reports: Report[];
    branches: Branch[];
  }): void {
    const { state } = this.view;
    const diagnostics = reports.map((report) => diagnostic(state.doc, report));
    this.view.dispatch(setDiagnostics(state, diagnostics), {
      effects: markBranches(state.doc, branches),
    });
  }

  setBreakpoints(lines: Uint32Array): void {
    this.view.dispatch({
      effects: markBreakpoints(this.view.state.doc, Array.from(lines)),
    });
  }

  highlight(place: Place | null, scrolls: boolean): void {
    const { doc } = this.view.state;
    const scroll =
      place && scrolls
        ? [
            EditorView.scrollIntoView(rangeOf(doc, place).from, {
              yMargin: 60,
              xMargin: 80,
            }),
          ]
        : [];
    this.view.dispatch({ effects: [markStep(doc, place), ...scroll] });
  }

  select(place: Place): void {
    const { from, to } = rangeOf(this.view.state.doc, place);
    this.view.dispatch({
      selection: { anchor: to, head: from },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.focus();
  }

  traceAtCursor(): void {
    this.sendAtCursor("trace");
  }

  focus(): void {
    this.view.focus();
  }

  // The page may be in the middle of its own update, so it hears of events a moment later.
  private readonly send: Send = async (event, position, word = "") => {
    const [file, [line, column]] = [
      this.file,
      lineAndColumn(this.view.state.doc, position),
    ];
    await Promise.resolve();
    return (await this.handle(event, file, line, column, word)) ?? null;
  };

  private sendAtCursor(event: EventName): boolean {
    void this.send(event, this.view.state.selection.main.head);
    return true;
  }

  private sendText(): void {
    clearTimeout(this.unsent);
    this.unsent = undefined;
    const [file, { state }] = [this.file, this.view];
    queueMicrotask(() =>
      this.onText(file, state.doc.toString(), breakpointLines(state)),
    );
  }

  private updated(update: ViewUpdate): void {
    if (
      !update.docChanged ||
      update.transactions.some((transaction) =>
        transaction.annotation(fromPage),
      )
    )
      return;
    if (update.state.doc.length < LONG_DOCUMENT) return this.sendText();
    clearTimeout(this.unsent);
    this.unsent = window.setTimeout(() => this.sendText(), LONG_DOCUMENT_DELAY);
  }

  private extensions(isReadOnly: boolean): Extension {
    const leave = (view: EditorView): boolean => {
      view.contentDOM.blur();
      return true;
    };
    const toggleBreakpoint = (
      _: EditorView,
      line: { from: number },
    ): boolean => {
      void this.send("breakpoint", line.from);
      return true;
    };
    return [
      assistance(this.send),
      keymap.of([
        { key: "F9", run: () => this.sendAtCursor("breakpoint") },
        { key: "Mod-Enter", run: () => this.sendAtCursor("trace") },
        ...searchKeymap,
        ...historyKeymap,
        { key: "Escape", run: leave },
        ...defaultKeymap,
      ]),
      lineNumbers({ domEventHandlers: { mousedown: toggleBreakpoint } }),
      highlightSpecialChars({ addSpecialChars: /\u00a0/ }),
      history(),
      search(),
      bracketMatching(),
      highlighting,
      marks,
      indentUnit.of("    "),
      EditorState.readOnly.of(isReadOnly),
      EditorView.contentAttributes.of({
        "aria-label": "Source",
        tabindex: "0",
      }),
      EditorView.updateListener.of((update) => this.updated(update)),
    ];
  }
}
