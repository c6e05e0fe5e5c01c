// The editor of the project's files. Each keeps its state, so that undo survives a change of tab.
import {
  defaultKeymap,
  history,
  historyKeymap,
  isolateHistory,
} from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import {
  Annotation,
  Compartment,
  EditorState,
  type Extension,
} from "@codemirror/state";
import {
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";

import type { BranchView, Place, Report } from "../generated/api";
import { assistance } from "./assist";
import { highlighting } from "./highlight";
import type { Listener } from "./listener";
import {
  breakpointLines,
  diagnostic,
  markBranches,
  markBreakpoints,
  marks,
  markStep,
} from "./marks";
import { lineAndColumn, rangeOf } from "./positions";
import { underline } from "./underlines";
import { Views } from "./views";

/** Past this length, handing the text over on every keystroke would slow the typing. */
const LONG_DOCUMENT = 200_000;
const LONG_DOCUMENT_DELAY = 400;
const fromPage = Annotation.define<true>();
const typingAids = new Compartment();

/** Places, reports and branches come from the page as JSON. */
export class Editor {
  private readonly views: Views;
  private file = "";
  private unsent: number | undefined;
  private aids: Extension | undefined;

  constructor(
    parent: Element,
    private readonly listener: Listener,
  ) {
    this.views = new Views(parent);
    // If they cannot be loaded, the next focus tries again.
    const load = (): unknown => this.loadAids().catch(() => undefined);
    parent.addEventListener("pointerenter", load);
    parent.addEventListener("focusin", load);
  }

  private get view(): EditorView {
    return this.views.current;
  }

  private async loadAids(): Promise<void> {
    const module = await import("./typing");
    this.aids ??= module.typingAids(this.listener);
    this.installAids();
  }

  private installAids(): void {
    if (this.aids && typingAids.get(this.view.state) !== this.aids)
      this.view.dispatch({ effects: typingAids.reconfigure(this.aids) });
  }

  /** Shows a file. New text for one that was shown before is an edit that can be undone. */
  open(name: string, text: string, isReadOnly: boolean): void {
    if (name !== this.file || isReadOnly !== this.view.state.readOnly) {
      if (this.unsent !== undefined) this.sendText();
      this.file = name;
      if (this.views.stateOf(name)?.readOnly !== isReadOnly) this.forget(name);
      this.views.show(name, () =>
        EditorState.create({
          doc: text,
          extensions: this.extensions(isReadOnly),
        }),
      );
      this.installAids();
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
    this.views.forget(name);
  }

  annotate(reports: string, branches: string): void {
    const { state } = this.view;
    const diagnostics = (JSON.parse(reports) as Report[]).map((report) =>
      diagnostic(state.doc, report),
    );
    const effects = markBranches(
      state.doc,
      JSON.parse(branches) as BranchView[],
    );
    this.view.dispatch({ effects });
    underline(this.view, diagnostics);
  }

  setBreakpoints(lines: Uint32Array): void {
    this.view.dispatch({
      effects: markBreakpoints(this.view.state.doc, Array.from(lines)),
    });
  }

  highlight(json: string, scrolls: boolean): void {
    const place = JSON.parse(json) as Place | null;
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

  select(json: string): void {
    const place = JSON.parse(json) as Place;
    const { from, to } = rangeOf(this.view.state.doc, place);
    this.view.dispatch({
      selection: { anchor: to, head: from },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.focus();
  }

  traceAtCursor(): boolean {
    this.listener.trace(...this.locate(this.view.state.selection.main.head));
    return true;
  }

  focus(): void {
    this.view.focus();
  }

  private locate(
    position: number,
  ): [file: string, line: number, column: number] {
    return [this.file, ...lineAndColumn(this.view.state.doc, position)];
  }

  private toggleBreakpoint(position: number): boolean {
    this.listener.toggleBreakpoint(
      this.file,
      this.view.state.doc.lineAt(position).number,
    );
    return true;
  }

  private sendText(): void {
    clearTimeout(this.unsent);
    this.unsent = undefined;
    const { state } = this.view;
    this.listener.edited(
      this.file,
      state.doc.toString(),
      breakpointLines(state),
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
    return [
      assistance(this.listener, (position) => this.locate(position)),
      keymap.of([
        {
          key: "F9",
          run: ({ state }) => this.toggleBreakpoint(state.selection.main.head),
        },
        { key: "Mod-Enter", run: () => this.traceAtCursor() },
        ...historyKeymap,
        { key: "Escape", run: leave },
        ...defaultKeymap,
      ]),
      lineNumbers({
        domEventHandlers: {
          mousedown: (_, line) => this.toggleBreakpoint(line.from),
        },
      }),
      highlightSpecialChars({ addSpecialChars: /\u00a0/ }),
      history(),
      typingAids.of([]),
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
