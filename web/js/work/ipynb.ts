// Notebooks in Jupyter's format, nbformat 4.5.
import type { CellContent } from "../requests";

type Text = string | string[];

interface JupyterCell {
  cell_type: string;
  source: Text;
  execution_count?: number | null;
  outputs?: { text?: Text; data?: Record<string, Text>; evalue?: string }[];
}

const joined = (text: Text = ""): string => [text].flat().join("");

export function toIpynb(contents: CellContent[]): string {
  const cells = contents.map(({ is_markdown, source, result }, index) => {
    const common = { id: `cell-${index + 1}`, metadata: {}, source };
    const execution_count = result?.number ?? null;
    const outputs = result
      ? [
          {
            output_type: "execute_result",
            execution_count,
            data: { "text/plain": result.text },
            metadata: {},
          },
        ]
      : [];
    return is_markdown
      ? { cell_type: "markdown", ...common }
      : { cell_type: "code", ...common, execution_count, outputs };
  });
  const metadata = {
    kernelspec: { name: "metac", display_name: "MetaC" },
    language_info: { name: "c", file_extension: ".mc" },
  };
  return JSON.stringify(
    { nbformat: 4, nbformat_minor: 5, metadata, cells },
    null,
    1,
  );
}

export function fromIpynb({ cells }: { cells: JupyterCell[] }): CellContent[] {
  return cells.map(({ cell_type, source, execution_count, outputs = [] }) => {
    const text = outputs
      .map((output) =>
        joined(output.text ?? output.data?.["text/plain"] ?? output.evalue),
      )
      .join("");
    return {
      is_markdown: cell_type !== "code",
      source: joined(source),
      result: execution_count ? { number: execution_count, text } : null,
    };
  });
}
