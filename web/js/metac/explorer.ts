// The explorer: the source as a tree, a pattern matched against it, and a template filled from the match.
import { element, field, sentence, withAttributes } from "../dom";
import { ask } from "../engine";
import { attempt, listen, order, snapshot } from "../page";
import type { Exploration, Figure } from "../requests";
import { drawFigure, variableClass } from "./figure";

function drawVerdict({
  pattern,
  bindings,
  mismatch,
}: Exploration): HTMLElement[] {
  if (!pattern) return [];
  if (!bindings)
    return [
      element("p", "failure", sentence("", `It does not match: ${mismatch}.`)),
    ];
  const binding = (
    [name, value]: [string, string],
    index: number,
  ): HTMLElement =>
    element(
      "li",
      "",
      element("span", variableClass(index), `$${name}`),
      ` = ${value || "the empty atom"}`,
    );
  return [
    element("p", "", "It matches."),
    withAttributes(element("ul", "bracketed", ...bindings.map(binding)), {
      "aria-label": "Bindings",
    }),
  ];
}

const titled = (title: string, figure: Figure | null): HTMLElement[] =>
  figure ? [element("h3", "", title), drawFigure(title, figure)] : [];

export default class Explorer extends HTMLElement {
  private removal = new AbortController();

  connectedCallback(): void {
    const [patternField, pattern] = field("Pattern", {
      placeholder: "$left + $right",
    });
    const [templateField, template] = field("Template", {
      placeholder: "`{$right + $left}",
    });
    const [figures, verdict, levels] = [
      element("div", "stack"),
      element("div", "verdict-line"),
      element("ol", "bracketed"),
    ];
    pattern.oninput = template.oninput = () =>
      attempt(order({ explore: [pattern.value, template.value] }));
    withAttributes(this, {
      role: "region",
      "aria-label": "Result",
    }).replaceChildren(
      patternField,
      verdict,
      templateField,
      withAttributes(levels, { "aria-label": "Backquote levels" }),
      figures,
    );

    const fill = async (): Promise<void> => {
      const { settings } = (await snapshot()).project;
      [pattern.value, template.value] = [
        settings.pattern ?? "",
        settings.template ?? "",
      ];
    };
    const draw = async (): Promise<void> => {
      const found = await ask("explore", (await snapshot()).project);
      figures.replaceChildren(
        ...titled("The text", found.subject),
        ...titled("The pattern", found.pattern),
      );
      verdict.replaceChildren(...drawVerdict(found));
      levels.replaceChildren(
        ...found.levels.map((text, index) =>
          element(
            "li",
            "",
            element("span", "muted", `level ${index + 1}  `),
            text,
          ),
        ),
      );
    };
    this.removal = new AbortController();
    listen(["opened"], () => attempt(fill()), this.removal.signal);
    listen(["ran"], () => attempt(draw()), this.removal.signal);
    attempt(fill().then(draw));
  }

  disconnectedCallback(): void {
    this.removal.abort();
  }
}
