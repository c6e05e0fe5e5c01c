// Building elements from text, which never becomes markup.

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Text in which code stands between backquotes. */
export function sentence(className: string, text: string): HTMLElement {
  return element("span", className, ...text.split("`").map((part, index) => (index % 2 ? element("code", "", part) : part)));
}
