// Hover, completion and go to definition, which the engine answers.
import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import {
  activateHover,
  EditorView,
  hoverTooltip,
  keymap,
  type Tooltip,
} from "@codemirror/view";

import { element, sentence } from "../dom";
import type { Hover, MacroView } from "../generated/api";
import { answerTo, type Listener } from "./listener";

/** Paragraphs, where an indented one is an example. */
function documentation(text: string): HTMLElement[] {
  const paragraphs = text.split("\n\n").filter(Boolean);
  return paragraphs.map((paragraph) =>
    paragraph.startsWith("    ")
      ? element("pre", "", paragraph.replace(/^ {4}/gm, ""))
      : element("p", "", sentence("", paragraph)),
  );
}

function describe(
  macro: MacroView,
  expansion: string | null = null,
): HTMLElement {
  const body = macro.body === "__primitive__" ? "/* built in */" : macro.body;
  const signature = element(
    "pre",
    "",
    "#define ",
    element("strong", "", macro.name),
    `${macro.parameters} ${body}`,
  );
  const result =
    expansion === null
      ? []
      : [
          element("h4", "", "Here it expands to"),
          element("pre", "", expansion || "(nothing)"),
        ];
  return element(
    "div",
    "macro-card",
    signature,
    ...documentation(macro.documentation),
    ...result,
  );
}

export function assistance(
  listener: Listener,
  locate: (position: number) => [file: string, line: number, column: number],
): Extension {
  async function hover(
    view: EditorView,
    position: number,
  ): Promise<Tooltip | null> {
    const word = view.state.wordAt(position);
    if (!word) return null;
    const name = view.state.sliceDoc(word.from, word.to);
    const answer = await answerTo<Hover>((reply) =>
      listener.describe(...locate(word.from), name, reply),
    );
    if (!answer) return null;
    return {
      pos: word.from,
      end: word.to,
      create: () => ({ dom: describe(answer.definition, answer.expansion) }),
    };
  }

  async function complete(
    context: CompletionContext,
  ): Promise<CompletionResult | null> {
    const word = context.matchBefore(/[A-Za-z_]\w*/);
    // A name being defined, or a comment, is not a place for an existing macro.
    const isInProse =
      context.matchBefore(/(?:#\s*define\s+\w*|\/\/.*|#\s*\w*)/) !== null &&
      !context.matchBefore(/##\s*\w*/);
    if (!context.explicit && (!word || word.text.length < 3 || isInProse))
      return null;
    const macros = await answerTo<MacroView[]>((reply) =>
      listener.complete(word?.text ?? "", reply),
    );
    const options = (macros ?? [])
      .filter((macro) => context.explicit || macro.name !== word?.text)
      .map((macro) => ({
        label: macro.name,
        detail: macro.parameters,
        info: () => describe(macro),
      }));
    return { from: word?.from ?? context.pos, options, filter: false };
  }

  function goToDefinition(view: EditorView, position: number | null): boolean {
    const word = position === null ? null : view.state.wordAt(position);
    if (word)
      listener.goToDefinition(
        ...locate(word.from),
        view.state.sliceDoc(word.from, word.to),
      );
    return word !== null;
  }

  const tooltip = hoverTooltip(hover, { hideOnChange: true });
  const describeAtCursor = (view: EditorView): boolean => {
    activateHover(view, view.state.selection.main.head, 1, {
      tooltip,
      until: (transaction) => transaction.selection !== undefined,
    });
    return true;
  };
  return [
    tooltip,
    // Nothing is selected at first, so that Enter still starts a new line.
    autocompletion({ override: [complete], icons: false, selectOnOpen: false }),
    keymap.of([
      {
        key: "F12",
        run: (view) => goToDefinition(view, view.state.selection.main.head),
        preventDefault: true,
      },
      { key: "Mod-i", run: describeAtCursor },
    ]),
    EditorView.domEventHandlers({
      mousedown: (event, view) =>
        (event.ctrlKey || event.metaKey) &&
        goToDefinition(view, view.posAtCoords(event)),
    }),
  ];
}
