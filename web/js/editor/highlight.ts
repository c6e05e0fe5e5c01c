// Our colouring, as a language of CodeMirror's.
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Tag, tagHighlighter, tags } from "@lezer/highlight";

import {
  type Colour,
  type Context,
  spanAt,
  startContext,
} from "../code/colouring";

const TAGS: Record<Colour, Tag> = {
  comment: tags.comment,
  directive: tags.meta,
  string: tags.string,
  number: tags.number,
  keyword: tags.keyword,
  "defined-name": tags.definition(tags.variableName),
  notation: tags.standard(tags.variableName),
};

export const highlighting = [
  StreamLanguage.define<Context>({
    startState: startContext,
    token(stream, context) {
      const { length, colour } = spanAt(stream.string, stream.pos, context);
      stream.pos += length;
      return colour;
    },
    tokenTable: TAGS,
    languageData: {
      commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    },
  }),
  syntaxHighlighting(
    tagHighlighter(
      Object.entries(TAGS).map(([colour, tag]) => ({ tag, class: colour })),
    ),
  ),
];
