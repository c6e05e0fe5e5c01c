// The dialog with the user's saved documents.
import { showDialog } from "../dialog";
import { projectOf } from "../document";
import {
  button,
  element,
  filePicker,
  iconButton,
  withAttributes,
} from "../dom";
import { attempt, order, snapshot } from "../page";
import { release, takeOut } from "./bulk";
import { currentDocument, flush, openSaved, titleOf } from "./saving";
import * as store from "./store";
import { exportFile, exportIpynb, importFile } from "./transfer";

export default async function showWork(): Promise<void> {
  await flush();
  const [now, list] = [
    await snapshot(),
    withAttributes(element("ul", "list"), { "aria-label": "Saved documents" }),
  ];
  const name = currentDocument()?.name ?? titleOf(now);
  const leave = (work: Promise<unknown>): void =>
    [dialog.close(), attempt(work)][1];

  function entry(saved: store.Saved): HTMLElement {
    const rename = (): void => {
      const [answer, latest] = [
        prompt("New name", saved.name)?.trim(),
        store.read(saved.id),
      ];
      if (answer && latest) store.write({ ...latest, name: answer });
    };
    const remove = (): unknown =>
      confirm(`Delete “${saved.name}”?`) && [
        store.remove(saved.id),
        attempt(release(saved.bulk)),
      ];
    return element(
      "li",
      "",
      button("link grow", saved.name, () =>
        leave(openSaved(store.read(saved.id) ?? saved)),
      ),
      element(
        "span",
        "muted",
        saved.id === currentDocument()?.id
          ? "open"
          : new Date(saved.time).toLocaleString(undefined, {
              dateStyle: "medium",
              timeStyle: "short",
            }),
      ),
      iconButton("rename", `Rename ${saved.name}`, () => [rename(), draw()]),
      iconButton("download", `Export ${saved.name}`, () =>
        attempt(
          takeOut(saved).then(([document]) => exportFile(saved.name, document)),
        ),
      ),
      iconButton("close", `Delete ${saved.name}`, () => [remove(), draw()]),
    );
  }

  function draw(): void {
    try {
      const entries = store.all().map(entry);
      list.replaceChildren(
        ...(entries.length
          ? entries
          : [
              element(
                "li",
                "muted",
                "Nothing yet. What you type is saved here.",
              ),
            ]),
      );
    } catch {
      list.replaceChildren(
        element(
          "li",
          "failure",
          "This browser's storage is blocked, so nothing can be saved here.",
        ),
      );
    }
  }

  const { language } = now.project.settings;
  const tools = element(
    "div",
    "row wrapping",
    button("", "New document", () =>
      leave(order({ open: { project: projectOf("", { language }) } })),
    ),
    button("", "Export as a file", () => exportFile(name, now)),
    language === "metac"
      ? button("", "Export as .ipynb", () => attempt(exportIpynb(name, now)))
      : "",
    filePicker("Import a file", ".json,.ipynb", (file) =>
      leave(importFile(file)),
    ),
  );
  draw();
  const dialog = showDialog(
    "My work",
    tools,
    list,
    element(
      "p",
      "muted",
      "Documents stay in this browser. Opening a link or an example never changes one.",
    ),
  );
}
