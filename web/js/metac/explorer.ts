// The explorer: the source as a tree, a pattern matched against it, and a template filled from the match.
import { element, field, sentence, withAttributes } from "../dom";
import { ask } from "../engine";
import { attempt, listen, order, snapshot } from "../page";
import type { Exploration } from "../requests";
import { drawFigure, variableClass } from "./figure";

function drawMatch({ pattern, bindings, mismatch }: Exploration): HTMLElement[] {
  if (!pattern) return [];
  const binding = ([name, value]: [string, string], index: number): HTMLElement =>
    element("li", "", element("span", variableClass(index), `$${name}`), ` = ${value || "the empty atom"}`);
  const verdict = bindings
    ? [element("p", "", "It matches."), withAttributes(element("ul", "bracketed", ...bindings.map(binding)), { "aria-label": "Bindings" })]
    : [element("p", "failure", sentence("", `It does not match: ${mismatch}.`))];
  const figure = drawFigure("The pattern", pattern);
  const drawing = figure.querySelector(".drawing");
  if (drawing) figure.append(element("details", "", element("summary", "muted", "The pattern's tree"), drawing));
  return [figure, ...verdict];
}

export default class Explorer extends HTMLElement {
  private removal = new AbortController();

  connectedCallback(): void {
    const [patternField, pattern] = field("Pattern", { placeholder: "$left + $right" });
    const [templateField, template] = field("Template", { placeholder: "`{$right + $left}" });
    const [subject, match, levels] = [element("div", ""), element("div", ""), element("ol", "bracketed")];
    pattern.oninput = template.oninput = () => attempt(order({ explore: [pattern.value, template.value] }));
    withAttributes(this, { role: "region", "aria-label": "Result" }).replaceChildren(subject, patternField, match, templateField, withAttributes(levels, { "aria-label": "Backquote levels" }));

    const fill = async (): Promise<void> => {
      const { settings } = (await snapshot()).project;
      [pattern.value, template.value] = [settings.pattern ?? "", settings.template ?? ""];
    };
    const draw = async (): Promise<void> => {
      const found = await ask("explore", (await snapshot()).project);
      subject.replaceChildren(...(found.subject ? [drawFigure("The text", found.subject)] : []));
      match.replaceChildren(...drawMatch(found));
      levels.replaceChildren(...found.levels.map((text, index) => element("li", "", element("span", "muted", `level ${index + 1}  `), text)));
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
