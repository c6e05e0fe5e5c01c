// Steps as Markdown and LaTeX, and calls as SVG, for slides and notes.
import { svg } from "../dom";
import { drawFigure, FIGURE_STYLE } from "../metac/figure";
import type { Figure } from "../requests";
import { type Flame, type Piece, type Row, type Step, textOf } from "../step";

export function fenced(text: string, info = ""): string {
  const fence = "`".repeat(
    (text.match(/`+/g) ?? []).reduce(
      (most, run) => Math.max(most, run.length + 1),
      3,
    ),
  );
  return `${fence}${info}\n${text.trimEnd()}\n${fence}\n`;
}

export function stepsAsMarkdown(steps: Step[]): string {
  const lines = (title: string, rows: Row[]): string[] =>
    rows.map(
      ({ label, pieces }) =>
        `${title.padEnd(7)}${label ? `${label} = ` : ""}${textOf(pieces)}`,
    );
  const prose = (sentence: string): string =>
    sentence
      .split("`")
      .map((part, index) =>
        index % 2 ? part : part.replace(/[<>&*_[\]\\]/g, "\\$&"),
      )
      .join("`");
  const draw = ({
    position,
    rule,
    sentence,
    before,
    after,
    bindings,
  }: Step): string =>
    `### Step ${position}: ${rule}\n\n${prose(sentence)}\n\n${fenced([...lines("before", before), ...lines("after", after), ...lines("where", bindings)].join("\n"))}`;
  return steps.map(draw).join("\n");
}

const SYMBOLS: Record<string, string> = {
  "⟨": "\\ensuremath{\\langle}",
  "⟩": "\\ensuremath{\\rangle}",
  "…": "\\ldots{}",
  "—": "---",
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "`": "\\textasciigrave{}",
};

function code(pieces: Piece[]): string {
  const text = textOf(pieces)
    .replace(
      /[\\^~`⟨⟩…—{}#$%&_]/g,
      (symbol) => SYMBOLS[symbol] ?? `\\${symbol}`,
    )
    .replace(/\s+/g, " ");
  return ["halt", "fspace", "fcomma", "()"].includes(text)
    ? text
    : `\\texttt{${text}}`;
}

/** A machine's state as the specification writes it, with each frame of K inside the next. */
function state(rows: Row[]): string {
  const frames = rows.filter(({ label }) => /^K(\d+|…)$/.test(label)).reverse();
  if (frames.length === 0)
    return rows.map((row) => code(row.pieces)).join(";\\ ");
  const frame = ({ pieces }: Row): string => {
    const cuts = pieces.flatMap((piece, index) =>
      piece.kind === "notation" && piece.text === ";" ? [index] : [],
    );
    return [-1, ...cuts]
      .map((cut, index) => code(pieces.slice(cut + 1, cuts[index])))
      .join("; ");
  };
  const continuation = frames
    .slice(1)
    .reduce(
      (outer, row) =>
        row.label === "K…"
          ? "\\ldots"
          : `\\langle ${outer}; ${frame(row)} \\rangle`,
      "halt",
    );
  return `\\langle ${[continuation, ...rows.filter((row) => !frames.includes(row)).map((row) => code(row.pieces))].join("; ")} \\rangle`;
}

export function stepsAsLatex(steps: Step[]): string {
  const lines = steps.map(
    ({ before, rule }) =>
      `${state(before)} & \\ \\underrightarrow{(\\mathit{${rule.replace("-", "\\mbox{-}")}})} \\\\\n`,
  );
  return `% Needs \\usepackage{amsmath}.\n\\begin{align*}\n${lines.join("")}${state(steps.at(-1)?.after ?? [])} &\n\\end{align*}\n`;
}

const serialize = (picture: Element): string =>
  new XMLSerializer().serializeToString(picture);

export function flamesAsSvg(flames: Flame[]): string {
  const [width, height, whole] = [
    1200,
    22,
    flames.reduce(
      (most, flame) => Math.max(most, flame.offset + flame.total),
      1,
    ),
  ];
  const draw = ({ name, depth, offset, total }: Flame): SVGElement => {
    const size = (width * total) / whole;
    const box = svg("rect", {
      width: size,
      height: height - 1,
      fill: `hsl(${15 + ((name.length * 7) % 40)} 90% 78%)`,
      stroke: "#fff",
    });
    const label = svg(
      "text",
      { x: 4, y: 15 },
      name.slice(0, Math.max(0, (size - 8) / 7.3)),
    );
    return svg(
      "g",
      { transform: `translate(${(width * offset) / whole} ${depth * height})` },
      svg("title", {}, `${name}: ${total} steps`),
      box,
      label,
    );
  };
  const depth = flames.reduce(
    (most, flame) => Math.max(most, flame.depth + 1),
    1,
  );
  return serialize(
    svg(
      "svg",
      {
        width,
        height: depth * height,
        "font-family": "monospace",
        "font-size": 12,
      },
      ...flames.map(draw),
    ),
  );
}

export function figureAsSvg(figure: Figure): string {
  const picture = drawFigure("The program", figure).querySelector("svg");
  if (!picture) throw new Error("This tree is too large to draw.");
  picture.prepend(svg("style", {}, FIGURE_STYLE));
  return serialize(picture);
}

/** Who calls whom. Each flame comes after its caller's. */
export function callFigure(flames: Flame[]): Figure {
  const node = (open: string): Figure["nodes"][number] => ({
    open,
    close: "",
    children: [],
    variable: null,
    is_mismatch: false,
  });
  const [nodes, callers] = [[node("program")], [0]];
  for (const { name, depth } of flames) {
    nodes[callers[depth] ?? 0]?.children.push(nodes.length);
    callers[depth + 1] = nodes.push(node(name)) - 1;
  }
  return { nodes, text: "" };
}
