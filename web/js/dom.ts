// Building elements from text, which never becomes markup. For CodeMirror's widgets and the embed.

export function element(
  tag: string,
  className: string,
  ...children: (Node | string)[]
): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Text in which code stands between backquotes. */
export function sentence(className: string, text: string): HTMLElement {
  const parts = text
    .split("`")
    .map((part, index) => (index % 2 ? element("code", "", part) : part));
  return element("span", className, ...parts);
}

export function withAttributes<T extends Element>(
  made: T,
  attributes: Record<string, string | number>,
): T {
  for (const [name, value] of Object.entries(attributes))
    made.setAttribute(name, String(value));
  return made;
}
