// Drawing a line of tokens. A step has a thousand, and making each through wasm would take longer than a frame.

/** A style is an index into these, plus the flags below. See web/src/app/view/tokens.rs. */
const COLOURS = ["plain", "painted", "keyword", "number", "string", "directive", "notation"];
const [SPACE, MARKED, HAS_ORIGIN] = [8, 16, 32];

/** `lengths` cut `text` into tokens, in UTF-16 units. They are numbered from `first`. */
export function drawTokens(line: Element, text: string, lengths: Uint32Array, styles: Uint8Array, first: number): void {
  const drawn = document.createDocumentFragment();
  let [mark, offset]: [HTMLElement | undefined, number] = [undefined, 0];
  styles.forEach((style, index) => {
    const [token, colour] = [document.createElement("span"), COLOURS[style & 7] ?? ""];
    token.textContent = text.slice(offset, (offset += lengths[index] ?? 0));
    if (colour !== "plain") token.className = colour;
    if (colour === "painted") token.title = "Painted blue: this name will never be expanded";
    if (style & HAS_ORIGIN) token.setAttribute("data-token", String(first + index));
    if (!(style & MARKED)) mark = undefined;
    if (style & SPACE && index > 0) (mark ?? drawn).append(" ");
    if (style & MARKED) mark ??= drawn.appendChild(document.createElement("mark"));
    (mark ?? drawn).append(token);
  });
  line.replaceChildren(drawn);
}
