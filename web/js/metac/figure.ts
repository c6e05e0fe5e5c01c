// A tree in phantom brackets and drawn, with the pointer linking the two.
import { element, svg, withAttributes } from "../dom";
import type { Figure, FigureNode } from "../requests";

const [CHARACTER, PADDING, GAP, HEIGHT, LEVEL] = [7.8, 14, 8, 22, 36];
const COLOURS = 6;

export const variableClass = (index: number): string =>
  `bound bound-${index % COLOURS}`;
const classOf = (node: FigureNode): string =>
  node.is_mismatch
    ? "mismatch"
    : node.variable === null
      ? ""
      : variableClass(node.variable);

function label({ open, close }: FigureNode): string {
  const text = Array.from(open + close);
  return text.length > 24
    ? `${text.slice(0, 23).join("")}…`
    : text.join("") || "ε";
}

/** For a drawing that leaves the page, and its style sheet. */
export const FIGURE_STYLE =
  "line{stroke:#889}rect{fill:#f6f7f8;stroke:#99a}text{font:13px monospace;text-anchor:middle}";

export function drawFigure(name: string, { nodes, text }: Figure): HTMLElement {
  const line = withAttributes(element("p", "bracketed"), {
    role: "group",
    "aria-label": `${name} in phantom brackets`,
  });
  if (nodes.length === 0)
    return element(
      "div",
      "figure",
      element("p", "bracketed", text),
      element("p", "muted", "This tree is too large to draw."),
    );
  const picture = svg("svg", {
    role: "img",
    "aria-label": `${name} as a tree`,
  });
  let [right, depth] = [0, 0];

  /** Places leaves from left to right, and each parent over its children. */
  function place(
    index: number,
    level: number,
  ): { span: HTMLElement; group: SVGElement; x: number } {
    const node = nodes[index] as FigureNode;
    const [width, left, y] = [
      label(node).length * CHARACTER + PADDING,
      right,
      level * LEVEL + HEIGHT / 2 + 2,
    ];
    const children = node.children.map((child) => place(child, level + 1));
    const middle = ((children[0]?.x ?? 0) + (children.at(-1)?.x ?? 0)) / 2;
    const x = Math.max(middle, left + width / 2 + GAP / 2);
    [right, depth] = [
      Math.max(right, x + width / 2 + GAP / 2),
      Math.max(depth, level),
    ];
    const bracket = (text: string): Node | string =>
      node.open === "⟨" ? element("span", "phantom", text) : text;
    const parts = children.flatMap(({ span }, position) =>
      position ? [" ", span] : [span],
    );
    const span = element(
      "span",
      classOf(node),
      bracket(node.open),
      ...parts,
      bracket(node.close),
    );
    const group = svg(
      "g",
      { class: `${classOf(node)} ${node.open === "⟨" ? "pair" : ""}` },
      ...children.map((child) =>
        svg("line", { x1: x, y1: y, x2: child.x, y2: y + LEVEL }),
      ),
      ...children.map((child) => child.group),
      svg("rect", {
        x: x - width / 2,
        y: y - HEIGHT / 2,
        width,
        height: HEIGHT,
        rx: node.close ? HEIGHT / 2 : 4,
      }),
      svg("text", { x, y: y + 4.5 }, label(node)),
    );
    for (const part of [span, group]) {
      const point = (isOver: boolean) => (event: Event) => {
        event.stopPropagation();
        for (const linked of [span, group])
          linked.classList.toggle("pointed", isOver);
      };
      part.addEventListener("pointerover", point(true));
      part.addEventListener("pointerout", point(false));
    }
    return { span, group, x };
  }

  const root = place(0, 0);
  line.append(root.span);
  withAttributes(picture, {
    width: right,
    height: depth * LEVEL + HEIGHT + 4,
  }).append(root.group);
  return element(
    "div",
    "figure",
    line,
    withAttributes(element("div", "drawing", picture), { tabindex: 0 }),
  );
}
