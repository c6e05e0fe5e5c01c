// "Compile and run": the result, as a C program.
import { showDialog } from "../dialog";
import { button, element, withAttributes } from "../dom";
import { ask } from "../engine";
import type { Place, Report } from "../model";
import { attempt, messageOf, order, snapshot } from "../page";
import type { CellOutcome } from "../requests";
import choose from "./chooser";
import { service } from "./service";

export default async function compileAndRun(): Promise<void> {
  if (!service.isChosen) await choose();
  if (!service.isChosen) return;
  const body = withAttributes(
    element("div", "stack", element("p", "muted", "Compiling…")),
    { role: "status" },
  );
  const dialog = showDialog("Compile and run", body);
  const link = (place: Place | null): Node | string =>
    place
      ? button("place", `${place.file}:${place.line}`, () => [
          dialog.close(),
          attempt(order({ reveal: place })),
        ])
      : "";
  const draw = ({ severity, message, place, chain }: Report): HTMLElement => {
    const trail = chain.map((step) =>
      element(
        "li",
        "",
        `${step.message.replaceAll("`", "")} `,
        link(step.place),
      ),
    );
    return element(
      "div",
      `problem ${severity}`,
      element(
        "div",
        "grow",
        element(
          "p",
          "",
          element("strong", "", `${severity}: `),
          `${message} `,
          link(place),
        ),
        element("ol", "", ...trail),
      ),
    );
  };
  try {
    const { project } = await snapshot();
    const source = await ask("compilable", project);
    const outcome = await service.request<CellOutcome & { output: string }>(
      "POST",
      "run",
      { source, std: project.settings.standard },
    );
    const reports = await ask("traceReports", {
      project,
      reports: outcome.reports,
    });
    const output = outcome.output
      ? withAttributes(element("pre", "card", outcome.output), { tabindex: 0 })
      : element("p", "muted", outcome.label ? "" : "It printed nothing.");
    body.replaceChildren(
      output,
      ...reports.map(draw),
      outcome.label
        ? ""
        : element("p", "muted", "The program exited with status 0."),
    );
  } catch (problem) {
    body.replaceChildren(element("p", "failure", messageOf(problem)));
  }
}
