// Links to a document, here and in Compiler Explorer.
import { siteUrl } from "../assets";
import type { Document } from "../document";
import { ask } from "../engine";

/** Some mail and chat programs cut a longer link, and some servers refuse one. */
export const LONG = 8000;

export const linkTo = async (document: Document): Promise<string> => `${siteUrl()}#${await ask("makeLink", document)}`;

export async function compilerExplorerLink(source: string, standard = "gnu17"): Promise<string> {
  const state = { sessions: [{ id: 1, language: "c", source, compilers: [{ id: "cg142", options: `-std=${standard}` }] }] };
  const json = JSON.stringify(state).replace(/[\u007f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  // It takes deflate only with zlib's wrapping, which is what browsers call "deflate".
  const packed = new Uint8Array(await new Response(new Blob([json]).stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer());
  return `https://godbolt.org/clientstate/${encodeURIComponent(btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join("")))}`;
}
