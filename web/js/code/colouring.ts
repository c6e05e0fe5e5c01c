// Colouring source text at the level of preprocessing tokens. C modes paint a whole #define in one
// colour, and here the macros' bodies are the program. The editor and the embed share this.
import { element } from "../dom";
import { KEYWORDS } from "./keywords";

/** The classes of code.css. */
export type Colour =
  | "comment"
  | "directive"
  | "string"
  | "number"
  | "keyword"
  | "defined-name"
  | "notation";

/** What earlier text means for the next token. */
export interface Context {
  inComment: boolean;
  /** Whether the text has defined a syntax macro, so that `<A>` is a placeholder. */
  hasSyntax: boolean;
  expects: "macro" | "header" | null;
}

export interface Span {
  length: number;
  colour: Colour | null;
}

/** Longer text is left plain, since it is coloured anew at each keystroke. */
const LONGEST = 30_000;
const DIRECTIVE =
  /#\s*(define|undef|include(?:_next)?|embed|if(?:n?def)?|elif(?:n?def)?|else|endif|pragma|error|warning|line)\b/y;

export const startContext = (): Context => ({
  inComment: false,
  hasSyntax: false,
  expects: null,
});

/** The token of `line` that starts at `start`. */
export function spanAt(line: string, start: number, context: Context): Span {
  let length = 1;
  /** Whether the sticky `pattern` matches here. If so, that is the token. */
  const takes = (pattern: RegExp): boolean => {
    pattern.lastIndex = start;
    const isMatch = pattern.test(line);
    if (isMatch) length = pattern.lastIndex - start;
    return isMatch;
  };
  const colour = colourAt(
    { start, line, takes, taken: () => line.slice(start, start + length) },
    context,
  );
  return { length, colour };
}

interface Cursor {
  line: string;
  start: number;
  takes: (pattern: RegExp) => boolean;
  taken: () => string;
}

function colourAt(cursor: Cursor, context: Context): Colour | null {
  const { line, start, takes, taken } = cursor;
  if (context.inComment || line.startsWith("/*", start)) {
    context.inComment = !takes(
      context.inComment ? /.*?\*\//sy : /\/\*.*?\*\//sy,
    );
    if (context.inComment) takes(/.+/sy);
    return "comment";
  }
  if (takes(/\s+/y)) return null;
  const expected = context.expects;
  context.expects = null;
  if (line[start] === "#" && line.search(/\S/) === start && takes(DIRECTIVE)) {
    if (taken().endsWith("define")) context.expects = "macro";
    if (/include|embed/.test(taken())) context.expects = "header";
    return "directive";
  }
  if (takes(/\/\/.*/y)) return "comment";
  if (expected === "header" && takes(/<[^>]*>/y)) return "string";
  if (takes(/(?:u8|[uUL])?(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')/y))
    return "string";
  if (takes(/\.?\d(?:[eEpP][+-]|[\w.])*/y)) return "number";
  if (takes(/##?/y)) return "keyword";
  const added = addedToC(cursor, context);
  if (added) return added;
  if (!takes(/[\p{L}_$][\p{L}\p{N}_$]*/uy)) {
    // Both halves of a surrogate pair.
    takes(/./suy);
    return null;
  }
  const name = taken();
  if (expected === "macro") return "defined-name";
  if (KEYWORDS.has(name)) return "keyword";
  const isTerm =
    name.startsWith("ML99_") ||
    name === "MACROLOP_EVAL" ||
    (name === "v" && line[start + 1] === "(");
  return isTerm ? "notation" : null;
}

/** What MetaC and syntax macros add. Each is told by its shape, so no language need be known. */
function addedToC({ start, takes }: Cursor, context: Context): Colour | null {
  if (takes(/(?:syntax|metamorph)(?=\s*<[\w, ]+>)/y)) {
    context.hasSyntax = true;
    return "keyword";
  }
  if (start === 0 && takes(/(?:host|require|extend)(?=\s+")/y))
    return "keyword";
  if (context.hasSyntax && takes(/::=|-->/y)) return "keyword";
  if (context.hasSyntax && takes(/<\w[\w:, ]*(?<! )>/y)) return "notation";
  if (takes(/u(?:case|macro)(?=\s*\{)/y)) return "keyword";
  return takes(/`|\\*\$\w*/y) ? "notation" : null;
}

/** Fills `parent` with `text`, in colour. */
export function drawCode(parent: Element, text: string): void {
  if (text.length > LONGEST) return parent.replaceChildren(text);
  const drawn = document.createDocumentFragment();
  const context = startContext();
  for (const [index, line] of text.split("\n").entries()) {
    if (index > 0) drawn.append("\n");
    for (let start = 0; start < line.length;) {
      const { length, colour } = spanAt(line, start, context);
      const token = line.slice(start, start + length);
      drawn.append(colour ? element("span", colour, token) : token);
      start += length;
    }
  }
  drawn.normalize();
  parent.replaceChildren(drawn);
}
