// The result of syntax macros, in which any invocation can be folded back to how it was written.
import { button, element, withAttributes } from "../dom";
import { ask } from "../engine";
import { attempt, listen, order, snapshot } from "../page";
import type { Folding, OutlineToken } from "../requests";
import { colourOf } from "../tokens";

const PAGE = 500;
const COLOURS = 6;

export default class Outline extends HTMLElement {
  private removal = new AbortController();
  /** Gives up a drawing of text that has since changed. */
  private asking = new AbortController();
  private folding: Folding = { is_folded: false, exceptions: [] };
  private lines = PAGE;
  private isDrawing = false;
  private isStale = false;
  private readonly text = withAttributes(
    element("section", "result-lines tokens outline"),
    { "aria-label": "Result", tabindex: 0 },
  );

  connectedCallback(): void {
    const all = (label: string, is_folded: boolean): HTMLElement =>
      button("small", label, () => this.fold({ is_folded, exceptions: [] }));
    this.replaceChildren(
      element(
        "div",
        "outline-tools",
        all("Fold all", true),
        all("Expand all", false),
      ),
      this.text,
    );
    this.removal = new AbortController();
    // An edit numbers the invocations anew.
    listen(
      ["ran"],
      () => this.fold({ ...this.folding, exceptions: [] }),
      this.removal.signal,
    );
    listen(
      ["edited", "opened"],
      () => this.asking.abort(),
      this.removal.signal,
    );
    this.fold(this.folding);
  }

  disconnectedCallback(): void {
    this.removal.abort();
    this.asking.abort();
  }

  private fold(folding: Folding, focused?: number): void {
    [this.folding, this.isStale] = [folding, true];
    if (!this.isDrawing)
      attempt(this.draw(focused).finally(() => (this.isDrawing = false)));
  }

  private async draw(focused?: number): Promise<void> {
    for (this.isDrawing = true; this.isStale;) {
      this.isStale = false;
      const { signal } = (this.asking = new AbortController());
      const drawing = await ask(
        "outline",
        {
          project: (await snapshot()).project,
          folding: this.folding,
          lines: this.lines,
        },
        signal,
      ).catch((problem: unknown) => {
        if (problem !== signal.reason) throw problem;
      });
      if (!drawing) continue;
      const [lines, total] = drawing;
      const more = button(
        "small",
        `Show more of the ${total.toLocaleString("en")} lines`,
        () => [(this.lines *= 4), this.fold(this.folding)],
      );
      const drawn = lines.map(({ indent, tokens }) =>
        element(
          "div",
          "",
          " ".repeat(indent),
          ...tokens.flatMap((token) => this.drawToken(token)),
        ),
      );
      this.text.replaceChildren(...drawn, total > lines.length ? more : "");
    }
    this.text
      .querySelector<HTMLElement>(`[data-invocation="${focused}"]`)
      ?.focus();
  }

  private drawToken(token: OutlineToken): (Node | string)[] {
    const { text, space, opens, stamp, definition } = token;
    const chips = opens.map(({ invocation, name, is_folded }) => {
      const { exceptions } = this.folding;
      const others = exceptions.filter((other) => other !== invocation);
      const toggle = (): void =>
        this.fold(
          {
            ...this.folding,
            exceptions:
              others.length < exceptions.length
                ? others
                : [...others, invocation],
          },
          invocation,
        );
      const label = `${is_folded ? "Expand" : "Fold"} ${name}`;
      // The style sheet draws its text, which so stays out of a copy of the code.
      return withAttributes(button("chip", "", toggle), {
        "aria-label": label,
        title: label,
        "data-text": is_folded ? "+" : `− ${name}`,
        "data-invocation": invocation,
        "data-token": "",
        tabindex: -1,
      });
    });
    const span = element(
      "span",
      stamp === null ? colourOf(token) : `bound bound-${stamp % COLOURS}`,
      text,
    );
    if (stamp !== null) span.title = `Renamed by invocation ${stamp}`;
    if (definition) {
      withAttributes(span, {
        "data-token": "",
        title: `${span.title ? `${span.title}. ` : ""}Go to its definition, ${definition.file}:${definition.line}`,
      });
      span.onclick = () => attempt(order({ reveal: definition }));
    }
    return [space ? " " : "", ...chips, span];
  }
}
