// Colouring C at the level of preprocessing tokens. C modes paint a whole #define in one colour,
// and here the macros' bodies are the program.
import {
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { tagHighlighter, tags } from "@lezer/highlight";

import { KEYWORDS } from "./keywords";

interface State {
  inComment: boolean;
  /** Whether the text has defined a syntax macro, so that `<A>` is a placeholder. */
  hasSyntax: boolean;
  expects: "macro" | "header" | null;
}

const DIRECTIVE =
  /^#\s*(define|undef|include(?:_next)?|embed|if(?:n?def)?|elif(?:n?def)?|else|endif|pragma|error|warning|line)\b/;

/** What MetaC and syntax macros add. Each is told by its shape, so the editor need not know the language. */
function addedToC(stream: StringStream, state: State): string | null {
  if (stream.match(/^(?:syntax|metamorph)(?=\s*<[\w, ]+>)/)) {
    state.hasSyntax = true;
    return "keyword";
  }
  if (stream.sol() && stream.match(/^(?:host|require|extend)(?=\s+")/))
    return "keyword";
  if (state.hasSyntax && stream.match(/^(?:::=|-->)/)) return "keyword";
  if (state.hasSyntax && stream.match(/^<\w[\w:, ]*(?<! )>/)) return "builtin";
  if (stream.match(/^u(?:case|macro)(?=\s*\{)/)) return "keyword";
  return stream.match(/^(?:`|\\*\$\w*)/) ? "builtin" : null;
}

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  const expected = state.expects;
  state.expects = null;
  const directive =
    stream.column() === stream.indentation() && stream.match(DIRECTIVE);
  if (Array.isArray(directive)) {
    const name = directive[1] ?? "";
    state.expects =
      name === "define"
        ? "macro"
        : /^(include|embed)/.test(name)
          ? "header"
          : null;
    return "meta";
  }
  if (stream.match(/^\/\/.*/)) return "comment";
  if (expected === "header" && stream.match(/^<[^>]*>/)) return "string";
  if (stream.match(/^(?:u8|[uUL])?(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')/))
    return "string";
  if (stream.match(/^\.?\d(?:[eEpP][+-]|[\w.])*/)) return "number";
  if (stream.match(/^##?/)) return "keyword";
  const added = addedToC(stream, state);
  if (added) return added;
  if (stream.match(/^[\p{L}_$][\p{L}\p{N}_$]*/u)) {
    const name = stream.current();
    if (expected === "macro") return "def";
    if (KEYWORDS.has(name)) return "keyword";
    return name.startsWith("ML99_") ||
      name === "MACROLOP_EVAL" ||
      (name === "v" && stream.peek() === "(")
      ? "builtin"
      : null;
  }
  stream.next();
  return null;
}

export const highlighting = [
  StreamLanguage.define<State>({
    startState: () => ({ inComment: false, hasSyntax: false, expects: null }),
    token,
    languageData: {
      commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    },
  }),
  syntaxHighlighting(
    tagHighlighter([
      { tag: tags.comment, class: "comment" },
      { tag: tags.meta, class: "directive" },
      { tag: tags.string, class: "string" },
      { tag: tags.number, class: "number" },
      { tag: tags.keyword, class: "keyword" },
      { tag: tags.definition(tags.variableName), class: "defined-name" },
      { tag: tags.standard(tags.variableName), class: "notation" },
    ]),
  ),
];
