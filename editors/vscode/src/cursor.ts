// Where the user is.
import { type Position, type TextDocument, window } from "vscode";

export const LANGUAGES = ["c", "cpp"];

export interface Cursor {
  document: TextDocument;
  position: Position;
}

/**
 * The cursor in a C or C++ file, which is saved first since the program reads it from disk.
 * Without one, the user has been told why.
 */
export async function savedCursor(): Promise<Cursor | undefined> {
  const editor = window.activeTextEditor;
  if (!editor || !LANGUAGES.includes(editor.document.languageId)) {
    void window.showErrorMessage("Put the cursor in a C or C++ file first.");
    return undefined;
  }
  const { document } = editor;
  if (
    document.uri.scheme !== "file" ||
    (document.isDirty && !(await document.save()))
  ) {
    void window.showErrorMessage(
      "Macrolens reads this file from disk, so save it first.",
    );
    return undefined;
  }
  // Read after the save, which may have formatted the file and moved the cursor. A selected call,
  // as the debugger leaves one, has its name at the start.
  return { document, position: editor.selection.start };
}

/** `FILE:LINE:COLUMN`. The command line counts characters, where VS Code counts UTF-16 units. */
export function placeOf({ document, position }: Cursor): string {
  const before = document.lineAt(position).text.slice(0, position.character);
  return `${document.fileName}:${position.line + 1}:${[...before].length + 1}`;
}
