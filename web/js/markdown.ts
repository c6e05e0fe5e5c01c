// Markdown as elements. Only the lexer is borrowed, so no text is ever parsed as HTML.
import { lexer, type MarkedToken, type Token, type Tokens } from "marked";

import { element, withAttributes } from "./dom";

/** Draws a fenced block in its own way, or leaves it to be shown as code. */
export type Fence = (info: string, code: string) => Node | undefined;

const ENTITIES: Record<string, string> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  nbsp: "\u00a0",
  "#39": "'",
};
const WRAPPERS: Record<string, string> = {
  paragraph: "p",
  strong: "strong",
  em: "em",
  del: "del",
  blockquote: "blockquote",
  list_item: "li",
};

function draw(token: MarkedToken, fence: Fence): Node | string {
  const inside = (tokens: Token[] = []): (Node | string)[] =>
    tokens.map((inner) => draw(inner as MarkedToken, fence));
  const row = (tag: string, cells: Tokens.TableCell[]): HTMLElement =>
    element(
      "tr",
      "",
      ...cells.map((cell) => element(tag, "", ...inside(cell.tokens))),
    );
  switch (token.type) {
    case "space":
    case "def":
      return "";
    case "text":
      return token.tokens
        ? element("span", "", ...inside(token.tokens))
        : token.text.replace(
            /&(\w+|#39);/g,
            (whole, name: string) =>
              (Object.hasOwn(ENTITIES, name) && ENTITIES[name]) || whole,
          );
    case "escape":
      return token.text;
    case "heading":
      return element(
        `h${Math.min(token.depth + 1, 6)}`,
        "",
        ...inside(token.tokens),
      );
    case "codespan":
      return element("code", "", token.text);
    case "code":
      return (
        fence(token.lang ?? "", token.text) ??
        withAttributes(element("pre", "", token.text), { tabindex: 0 })
      );
    case "list":
      return withAttributes(
        element(token.ordered ? "ol" : "ul", "", ...inside(token.items)),
        token.start ? { start: token.start } : {},
      );
    case "table":
      return element(
        "table",
        "",
        row("th", token.header),
        ...token.rows.map((cells) => row("td", cells)),
      );
    case "hr":
    case "br":
      return element(token.type, "");
    // An image is a link too, since fetching it would tell another site who is reading.
    case "link":
    case "image": {
      const label = element(
        "a",
        "",
        ...(token.type === "link"
          ? inside(token.tokens)
          : [token.text || token.href]),
      );
      return /^(https?:|mailto:|#)/i.test(token.href)
        ? withAttributes(label, {
            href: token.href,
            rel: "noreferrer",
            target: "_blank",
          })
        : label;
    }
    default: {
      const tag = WRAPPERS[token.type];
      return tag && "tokens" in token
        ? element(tag, "", ...inside(token.tokens))
        : token.raw;
    }
  }
}

/** The lexer recurses, and is slow on some long texts. */
const LONGEST = 200_000;

export function markdown(
  text: string,
  fence: Fence = () => undefined,
): HTMLElement {
  try {
    if (text.length <= LONGEST)
      return element(
        "div",
        "prose",
        ...lexer(text).map((token) => draw(token as MarkedToken, fence)),
      );
  } catch (problem) {
    if (
      !(problem instanceof Error) ||
      !/stack|recursion/i.test(problem.message)
    )
      throw problem;
  }
  return element("div", "prose", element("pre", "", text));
}
