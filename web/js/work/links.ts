// Links to a document, here and in Compiler Explorer.
import { siteUrl } from "../assets";
import type { Document } from "../document";
import { ask } from "../engine";

/** The link, and a warning if it is long. */
export async function linkTo(
  document: Document,
): Promise<[link: string, warning: string]> {
  const [link, warning] = await ask("makeLink", { base: siteUrl(), document });
  return [link, warning === null ? "" : `A file is safer: ${warning}.`];
}

export async function compilerExplorerLink(
  source: string,
  standard = "gnu17",
): Promise<string> {
  const state = {
    sessions: [
      {
        id: 1,
        language: "c",
        source,
        compilers: [{ id: "cg142", options: `-std=${standard}` }],
      },
    ],
  };
  const json = JSON.stringify(state).replace(
    /[\u007f-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  // It takes deflate only with zlib's wrapping, which is what browsers call "deflate".
  const packed = new Uint8Array(
    await new Response(
      new Blob([json]).stream().pipeThrough(new CompressionStream("deflate")),
    ).arrayBuffer(),
  );
  return `https://godbolt.org/clientstate/${encodeURIComponent(btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join("")))}`;
}
