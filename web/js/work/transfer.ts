// Work as files, out of the browser and back.
import { type Document, mainFile, projectOf } from "../document";
import { ask } from "../engine";
import { download } from "../export";
import { readText } from "../file-text";
import { order } from "../page";
import { fromIpynb, toIpynb } from "./ipynb";
import { flush } from "./saving";
import { FORMAT } from "./store";

const fileName = (name: string): string =>
  name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "work";

export function exportFile(name: string, document: Document): void {
  download(
    `${fileName(name)}.macrolens.json`,
    JSON.stringify({ format: FORMAT, name, document }, null, 1),
    "application/json",
  );
}

export async function exportIpynb(
  name: string,
  document: Document,
): Promise<void> {
  const cells = await ask("parseNotebook", mainFile(document.project).text);
  download(
    `${fileName(name)}.ipynb`,
    toIpynb(cells.map((cell) => cell.content)),
    "application/json",
  );
}

async function documentIn(text: string): Promise<Document | "newer"> {
  const parsed = JSON.parse(text) as
    { format: number; document: Document } | Parameters<typeof fromIpynb>[0];
  if (!("cells" in parsed))
    return parsed.format > FORMAT
      ? "newer"
      : { ...parsed.document, project: parsed.document.project };
  const notebook = await ask(
    "printNotebook",
    fromIpynb(parsed).map((content) => ({ content })),
  );
  return {
    project: projectOf(notebook, { language: "metac", view: "notebook" }),
  };
}

/** Opens it as a new document. */
export async function importFile(file: File): Promise<void> {
  const refuse = (cause: unknown): never => {
    throw new Error(
      `“${file.name}” is damaged, or is neither an exported document nor a Jupyter notebook.`,
      { cause },
    );
  };
  const document = await readText(file).then(documentIn).catch(refuse);
  if (document === "newer")
    throw new Error(
      `“${file.name}” was made by a newer version of Macrolens. Reload the page to update it.`,
    );
  await flush();
  await order({ open: document }).catch(refuse);
  await order("edit");
}
