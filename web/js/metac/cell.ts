// One cell of the notebook: its editor, its run number and its result.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentService } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Compartment, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap } from "@codemirror/view";

import { element, sentence, withAttributes } from "../dom";
import { diagnostic } from "../editor";
import { highlighting } from "../highlight";
import { markdown } from "../markdown";
import type { Report } from "../model";
import type { CellOutcome, SavedCell } from "../requests";

/** A longer result is cut on the screen; the file gets all of it. */
const LONGEST_SHOWN = 100_000;
const kind = new Compartment();
const codeExtensions: Extension = [highlighting, bracketMatching()];

function drawReport({ message, place, hints, chain }: Report): HTMLElement {
  const where = (at: Report["place"] | null): string =>
    at ? ` (${at.file === "cell" ? "" : `${at.file}, `}line ${at.line})` : "";
  const links = chain.map((link) =>
    element("li", "", sentence("", link.message + where(link.place))),
  );
  const advice = hints.map((hint) =>
    element("p", "hint", sentence("", `Hint: ${hint}`)),
  );
  return element(
    "div",
    "",
    element("p", "", sentence("", message), where(place)),
    element("ol", "", ...links),
    ...advice,
  );
}

export class Cell {
  readonly root = withAttributes(element("div", "cell"), {
    role: "group",
    tabindex: -1,
  });
  /** Where a paused cell shows its stack and its buttons. */
  readonly pause = element("div", "cell-pause");
  /** The text and the task with which the stepper can show its last run. */
  steps: [text: string, task: string] | undefined;
  private readonly prompt = element("span", "cell-prompt");
  private readonly input = element("div", "editor");
  private readonly prose = element("div", "cell-prose");
  private readonly output = withAttributes(element("pre", "cell-output"), {
    role: "status",
  });
  private readonly problems = element("div", "cell-problems");
  private view: EditorView | undefined;
  private ranAs: string;
  private number = 0;

  constructor(
    readonly saved: SavedCell,
    private readonly onChange: () => void,
  ) {
    this.ranAs = saved.content.source;
    this.root.append(
      this.prompt,
      element(
        "div",
        "cell-body",
        this.input,
        this.prose,
        this.output,
        this.pause,
        this.problems,
      ),
    );
    this.prose.ondblclick = () => this.edit();
    this.input.textContent = saved.content.source;
    this.drawResult();
    this.drawProse();
  }

  /** An editor is costly, so a cell has none until it is in view. */
  editor(): EditorView {
    if (this.view) return this.view;
    this.input.replaceChildren();
    const changed = EditorView.updateListener.of(({ docChanged, state }) => {
      if (!docChanged) return;
      this.saved.content.source = state.doc.toString();
      this.drawPrompt();
      this.onChange();
    });
    const extensions = [
      // The notebook has these keys.
      keymap.of(
        ["Shift-Enter", "Mod-Enter", "Alt-Enter"].map((key) => ({
          key,
          run: () => true,
        })),
      ),
      keymap.of([...historyKeymap, ...defaultKeymap]),
      history(),
      highlightSpecialChars({ addSpecialChars: /\u00a0/ }),
      // In a file, a line in column 0 would start another cell.
      indentService.of((context, position) =>
        Math.max(
          context.lineIndent(position, -1),
          this.saved.content.is_markdown ? 0 : 2,
        ),
      ),
      kind.of(this.kindExtensions()),
      changed,
    ];
    return (this.view = new EditorView({
      parent: this.input,
      doc: this.saved.content.source,
      extensions,
    }));
  }

  private kindExtensions(): Extension {
    const label = EditorView.contentAttributes.of({
      "aria-label": `Cell ${this.number}`,
      tabindex: "0",
    });
    return [
      label,
      this.saved.content.is_markdown ? EditorView.lineWrapping : codeExtensions,
    ];
  }

  setNumber(number: number): void {
    if (number === this.number) return;
    this.number = number;
    this.root.setAttribute("aria-label", `Cell ${number}`);
    this.view?.dispatch({ effects: kind.reconfigure(this.kindExtensions()) });
  }

  edit(): void {
    [this.input.hidden, this.prose.hidden] = [false, true];
    this.editor().focus();
  }

  setMarkdown(isMarkdown: boolean): void {
    this.saved.content.is_markdown = isMarkdown;
    this.view?.dispatch({ effects: kind.reconfigure(this.kindExtensions()) });
    this.clear();
    this.drawProse();
  }

  drawProse(): void {
    const { is_markdown, source } = this.saved.content;
    const isDrawn = is_markdown && source.trim() !== "";
    [this.input.hidden, this.prose.hidden] = [isDrawn, !isDrawn];
    this.prose.replaceChildren(isDrawn ? markdown(source) : "");
  }

  clear(): void {
    [this.saved.content.result, this.steps] = [null, undefined];
    this.drawReports([]);
    this.drawResult();
    this.onChange();
  }

  setWaiting(isWaiting: boolean): void {
    this.root.classList.toggle("waiting", isWaiting);
    this.drawPrompt();
  }

  begin(): void {
    this.output.replaceChildren();
    this.drawReports([]);
  }

  print(text: string): void {
    if ((this.output.textContent ?? "").length < LONGEST_SHOWN)
      this.output.append(text);
  }

  finish(
    source: string,
    number: number,
    { text, label, reports }: CellOutcome,
  ): void {
    this.ranAs = source;
    this.saved.content.result = { number, text: label ?? text };
    this.pause.replaceChildren();
    this.drawResult(text);
    this.drawReports(reports);
    this.onChange();
  }

  private drawReports(reports: Report[]): void {
    this.problems.replaceChildren(...reports.map(drawReport));
    if (!this.view) return;
    const { state } = this.view;
    const here = reports.filter(
      ({ place }) =>
        place?.file === "cell" && this.ranAs === this.saved.content.source,
    );
    this.view.dispatch(
      setDiagnostics(
        state,
        here.map((report) => diagnostic(state.doc, report)),
      ),
    );
  }

  private drawResult(text = this.saved.content.result?.text ?? ""): void {
    this.output.textContent =
      text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
    this.drawPrompt();
  }

  private drawPrompt(): void {
    const { is_markdown, source, result } = this.saved.content;
    const number = this.root.classList.contains("waiting")
      ? "*"
      : (result?.number ?? " ");
    const mark =
      result && source !== this.ranAs
        ? [
            withAttributes(element("span", "edited", "edited"), {
              title: "Edited since it ran",
            }),
          ]
        : [];
    this.prompt.replaceChildren(is_markdown ? "" : `[${number}]`, ...mark);
  }
}
