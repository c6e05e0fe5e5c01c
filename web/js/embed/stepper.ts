// The compact stepper of an embedded example.
import { type Document, mainFile } from "../document";
import { button, element, sentence, withAttributes } from "../dom";
import type { Ask } from "../requests";
import type { Row, Step } from "../step";
import { drawPieces } from "../tokens";

const LONGEST_RESULT = 20_000;

export interface Surroundings {
  ask: Ask;
  site: string;
  isReadOnly: boolean;
  onRun: (source: string) => unknown;
}

function drawRows(className: string, rows: Row[]): HTMLElement | string {
  const draw = ({ label, pieces }: Row): HTMLElement[] => [
    element("span", "label", label.replace(/^K(\d+|…)$/, "K") || className),
    element("div", "", drawPieces(pieces)),
  ];
  return rows.length
    ? element("div", `rows tokens ${className}`, ...rows.flatMap(draw))
    : "";
}

function drawStep({
  rule,
  sentence: text,
  before,
  after,
}: Step): (Node | string)[] {
  const states = element(
    "div",
    "states",
    drawRows("before", before),
    drawRows("after", after),
  );
  return [
    withAttributes(
      element(
        "p",
        "",
        element("strong", "rule", rule),
        " ",
        sentence("", text),
      ),
      { "aria-live": "polite" },
    ),
    states,
  ];
}

export class Stepper {
  readonly root = element("div", "example");
  private readonly source = withAttributes(document.createElement("textarea"), {
    "aria-label": "Source",
    class: "tokens",
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
  });
  private readonly result = withAttributes(element("pre", "result tokens"), {
    role: "group",
    "aria-label": "Result",
    tabindex: 0,
  });
  private readonly problems = element("div", "");
  private readonly step = withAttributes(element("div", "step"), {
    role: "group",
    "aria-label": "Current step",
  });
  private readonly slider = withAttributes(document.createElement("input"), {
    type: "range",
    min: 1,
    "aria-label": "Step",
  });
  private readonly counter = element("span", "counter");
  private readonly link = withAttributes(
    element("a", "", "Open in Macrolens"),
    { target: "_blank", rel: "noopener" },
  );
  private isBusy = false;
  private isStale = false;
  private isEdited = true;

  constructor(
    private readonly document: Document,
    private readonly surroundings: Surroundings,
  ) {
    const main = mainFile(document.project);
    Object.assign(this.source, {
      value: main.text.trimEnd(),
      readOnly: surroundings.isReadOnly,
    });
    this.source.oninput = () => {
      [main.text, this.isEdited] = [this.source.value, true];
      this.go(document.step ?? 1);
    };
    this.slider.oninput = () => this.go(this.slider.valueAsNumber);
    const mover = (label: string, arrow: string, by: number): HTMLElement =>
      withAttributes(
        button("", arrow, () => this.go((document.step ?? 1) + by)),
        { "aria-label": label, title: label },
      );
    const bar = element(
      "div",
      "bar",
      mover("Previous step", "←", -1),
      mover("Next step", "→", 1),
      this.slider,
      this.counter,
      this.link,
    );
    this.root.append(this.source, this.result, this.problems, bar, this.step);
  }

  private go(position: number): void {
    this.document.step = Math.max(
      1,
      Math.min(position, Number(this.slider.max)),
    );
    this.run().catch((problem: unknown) =>
      this.problems.replaceChildren(element("p", "problem", String(problem))),
    );
  }

  /** Brings the display up to date. Changes that come meanwhile are taken together. */
  async run(): Promise<void> {
    this.source.rows = Math.min(this.source.value.split("\n").length, 40);
    this.isStale = true;
    if (this.isBusy) return;
    try {
      for (this.isBusy = true; this.isStale;) {
        this.isStale = false;
        if (this.isEdited) await this.drawResult();
        await this.drawStep();
      }
    } finally {
      this.isBusy = false;
    }
  }

  private async drawResult(): Promise<void> {
    const { project } = this.document;
    this.isEdited = false;
    const { text, reports } = await this.surroundings.ask("expand", {
      project,
      is_formatted: true,
    });
    this.result.textContent =
      text.length > LONGEST_RESULT
        ? `${text.slice(0, LONGEST_RESULT)}…`
        : text.trimEnd();
    const listed = reports
      .filter(({ severity }) => severity !== "note")
      .slice(0, 5);
    this.problems.replaceChildren(
      ...listed.map(({ severity, message, place, hints }) =>
        element(
          "p",
          "problem",
          sentence(
            "",
            `${severity}${place ? ` on line ${place.line}` : ""}: ${[message, ...hints.slice(0, 1)].join("; ")}`,
          ),
        ),
      ),
    );
    this.surroundings.onRun(mainFile(project).text);
  }

  private async drawStep(): Promise<void> {
    const { ask, site } = this.surroundings;
    const {
      shown,
      steps: [step],
    } = await ask("steps", { document: this.document, count: 1 });
    if (!step && shown > 0) [this.document.step, this.isStale] = [shown, true];
    if (this.isStale) return;
    Object.assign(this.slider, {
      max: Math.max(shown, 1),
      value: step?.position ?? 1,
      disabled: shown === 0,
    });
    this.counter.textContent = `${step?.position ?? 0} / ${shown}`;
    this.step.replaceChildren(...(step ? drawStep(step) : []));
    this.link.setAttribute(
      "href",
      (await ask("makeLink", { base: site, document: this.document }))[0],
    );
  }
}
