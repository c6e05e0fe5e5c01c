// Building elements from text, which never becomes markup.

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
  return element(
    "span",
    className,
    ...text
      .split("`")
      .map((part, index) => (index % 2 ? element("code", "", part) : part)),
  );
}

export function withAttributes<T extends Element>(
  made: T,
  attributes: Record<string, string | number>,
): T {
  for (const [name, value] of Object.entries(attributes))
    made.setAttribute(name, String(value));
  return made;
}

export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const made = withAttributes(
    document.createElementNS("http://www.w3.org/2000/svg", tag),
    attributes,
  );
  made.append(...children);
  return made;
}

export function button(
  className: string,
  label: string,
  onClick: () => unknown,
): HTMLButtonElement {
  return Object.assign(document.createElement("button"), {
    type: "button",
    className,
    textContent: label,
    onclick: onClick,
  });
}

export function iconButton(
  icon: string,
  label: string,
  onClick: () => unknown,
  keys?: string,
): HTMLButtonElement {
  const made = withAttributes(button("icon-button", "", onClick), {
    "aria-label": label,
    title: keys ? `${label} (${keys})` : label,
  });
  made.append(element("span", `icon icon-${icon}`));
  return made;
}

export function field(
  label: string,
  properties: {
    type?: string;
    value?: string;
    placeholder?: string;
    readOnly?: boolean;
  } = {},
): [HTMLElement, HTMLInputElement] {
  const input = Object.assign(
    document.createElement("input"),
    { type: "text", spellcheck: false, autocapitalize: "off" },
    properties,
  );
  return [element("label", "field tall", label, input), input];
}

export function filePicker(
  label: string,
  accept: string,
  onPick: (file: File) => void,
): HTMLElement {
  const input = Object.assign(document.createElement("input"), {
    type: "file",
    accept,
  });
  input.onchange = () => Array.from(input.files ?? []).forEach(onPick);
  return element("label", "file-picker", label, input);
}
