// What the editor tells the page. `EditorListener` in web/src/app/editor.rs is the other side.

/** Takes the JSON of an answer, which is `null` if there is none. */
export type Answer = (json: string) => void;

/** Lines and characters count from 1. */
export interface Listener {
  /** Also gives the lines that the file's breakpoints have moved to. */
  edited(file: string, text: string, breakpointLines: Uint32Array): void;
  toggleBreakpoint(file: string, line: number): void;
  trace(file: string, line: number, column: number): void;
  goToDefinition(
    file: string,
    line: number,
    column: number,
    name: string,
  ): void;
  describe(
    file: string,
    line: number,
    column: number,
    name: string,
    answer: Answer,
  ): void;
  complete(start: string, answer: Answer): void;
}

export async function answerTo<T>(
  ask: (answer: Answer) => void,
): Promise<T | null> {
  return JSON.parse(await new Promise<string>(ask)) as T | null;
}
