// A modal dialog that is gone once it closes.
import { element, iconButton, withAttributes } from "./dom";

export function showDialog(
  title: string,
  ...contents: (Node | string)[]
): HTMLDialogElement {
  const dialog = withAttributes(document.createElement("dialog"), {
    class: "sheet-dialog",
    "aria-label": title,
  });
  const heading = element(
    "div",
    "row",
    element("h2", "grow", title),
    iconButton("close", "Close", () => dialog.close()),
  );
  dialog.append(heading, ...contents);
  dialog.onclose = () => dialog.remove();
  document.body.appendChild(dialog).showModal();
  return dialog;
}
