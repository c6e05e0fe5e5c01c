// The Share dialog.
import { siteUrl } from "../assets";
import { showDialog } from "../dialog";
import { type Document, mainFile } from "../document";
import { button, element, field, withAttributes } from "../dom";
import { ask } from "../engine";
import { copyText, download } from "../export";
import { flames, messageOf, snapshot, stepAt } from "../page";
import type { Step } from "../step";
import {
  callFigure,
  fenced,
  figureAsSvg,
  flamesAsSvg,
  stepsAsLatex,
  stepsAsMarkdown,
} from "./handouts";
import { compilerExplorerLink, linkTo } from "./links";
import { titleOf } from "./saving";
import { exportFile } from "./transfer";

const MOST_EXPORTED = 500;
/** Many servers refuse a longer address. */
const LONGEST_REQUEST = 8192;

const escaped = (text: string): string =>
  text.replace(/[&<>"]/g, (symbol) => `&#${symbol.charCodeAt(0)};`);

/** The code is there for readers without JavaScript; the link has the other files and the options. */
function embedCode(document: Document, link: string): string {
  const example = `<macrolens-example link="${escaped(new URL(link).hash)}"><pre>${escaped(mainFile(document.project).text)}</pre></macrolens-example>`;
  return `<script defer src="${escaped(siteUrl())}embed.js"></script>\n${example}\n`;
}

async function stepsBetween(first: number, last: number): Promise<Step[]> {
  if (!(first >= 1 && last >= first && last - first < MOST_EXPORTED))
    throw new Error(`Choose from 1 to ${MOST_EXPORTED} steps.`);
  const steps = await Promise.all(
    Array.from({ length: last - first + 1 }, (_, index) =>
      stepAt(first + index),
    ),
  );
  if (!steps[0]) throw new Error(`There is no step ${first}.`);
  return steps.filter((step) => step !== null);
}

export default async function share(): Promise<void> {
  const document = await snapshot();
  const { project, step = 1 } = document;
  const [[link, warning], status] = [
    await linkTo(document),
    withAttributes(element("p", "muted"), { role: "status" }),
  ];
  const action = (
    label: string,
    work: () => Promise<unknown>,
    done = "",
  ): HTMLElement =>
    button("", label, () =>
      work()
        .then(() => done, messageOf)
        .then((message) => (status.textContent = message)),
    );
  const copy = (what: string, text: string): HTMLElement =>
    action(`Copy ${what}`, () => copyText(text), "Copied.");
  const save = (
    label: string,
    name: string,
    text: () => Promise<string>,
  ): HTMLElement =>
    action(label, async () =>
      download(
        name,
        await text(),
        name.endsWith(".svg") ? "image/svg+xml" : undefined,
      ),
    );

  const [linkField, input] = field("Link", { value: link, readOnly: true });
  input.onfocus = () => input.select();
  const frame = `<iframe src="${escaped(link.replace("#", "embed.html#"))}" title="A Macrolens example" width="100%" height="480"></iframe>`;
  const [[firstField, first], [lastField, last]] = [
    field("From step", { type: "number", value: String(step) }),
    field("To step", { type: "number", value: String(step + 19) }),
  ];
  const steps = (): Promise<Step[]> =>
    stepsBetween(first.valueAsNumber, last.valueAsNumber);
  const isExplorer =
    project.settings.language === "metac" &&
    project.settings.view === "explorer";
  const tree = async (): Promise<string> =>
    figureAsSvg(
      (isExplorer && (await ask("explore", project)).subject) ||
        callFigure(await flames()),
    );
  const elsewhere = element("p", "");

  showDialog(
    "Share",
    linkField,
    element("p", "failure", warning),
    element(
      "div",
      "row wrapping",
      copy("the link", link),
      copy(
        "as Markdown",
        `${fenced(mainFile(project).text, "c")}\n[Step through it in Macrolens](${link})\n`,
      ),
      copy("embed code", embedCode(document, link)),
      copy("an iframe", frame),
      button(warning && "accent", "Download as a file", () =>
        exportFile(titleOf(document), document),
      ),
    ),
    elsewhere,
    element("h3", "", "For slides and notes"),
    element("div", "row", firstField, lastField),
    element(
      "div",
      "row wrapping",
      save("Steps as Markdown", "steps.md", async () =>
        stepsAsMarkdown(await steps()),
      ),
      save("Steps as LaTeX", "steps.tex", async () =>
        stepsAsLatex(await steps()),
      ),
      save("Tree as SVG", "tree.svg", tree),
      save("Flame graph as SVG", "flames.svg", async () =>
        flamesAsSvg(await flames()),
      ),
    ),
    status,
  );

  const { ok, text } = await ask("translate", project);
  const href = ok
    ? await compilerExplorerLink(text, project.settings.standard)
    : "";
  const note =
    href.length > LONGEST_REQUEST ? " It is long, and may be refused." : "";
  if (ok)
    elsewhere.append(
      withAttributes(element("a", "", "Open in Compiler Explorer"), {
        href,
        target: "_blank",
        rel: "noreferrer",
      }),
      element("span", "muted", ` sends the expanded C to godbolt.org.${note}`),
    );
}
