// Arrow keys within a row of tabs, and among tokens. Each of those is one stop for the Tab key.

function focus(target: HTMLElement | undefined): void {
  if (target?.hasAttribute("data-token")) target.tabIndex = -1;
  target?.focus();
}

function amongTabs(key: string, tab: HTMLElement): boolean {
  const tabs = Array.from(
    tab.parentElement?.querySelectorAll<HTMLElement>("[role=tab]") ?? [],
  );
  const index = {
    ArrowRight: tabs.indexOf(tab) + 1,
    ArrowLeft: tabs.indexOf(tab) - 1,
    Home: 0,
    End: -1,
  }[key];
  const next = index === undefined ? undefined : tabs.at(index % tabs.length);
  next?.focus();
  next?.click();
  return next !== undefined;
}

function amongTokens(
  key: string,
  target: HTMLElement,
  area: HTMLElement,
): boolean {
  const tokens = Array.from(area.querySelectorAll<HTMLElement>("[data-token]"));
  const index = tokens.indexOf(target);
  const top = (token: HTMLElement): number => token.getBoundingClientRect().top;
  if (index < 0) {
    if (key === "Enter") focus(tokens.find((token) => top(token) >= top(area)));
    return key === "Enter";
  }
  const moves: Record<string, (() => void) | undefined> = {
    ArrowRight: () => focus(tokens[index + 1]),
    ArrowLeft: () => focus(tokens[index - 1]),
    ArrowDown: () =>
      focus(tokens.find((token) => top(token) > top(target) + 4)),
    ArrowUp: () =>
      focus(tokens.findLast((token) => top(token) < top(target) - 4)),
    Enter: () => target.click(),
    Escape: () => area.focus(),
  };
  moves[key]?.();
  return key in moves;
}

/** Tells whether the key was for moving the focus. */
export function moveFocus(event: KeyboardEvent): boolean {
  const { target, key } = event;
  if (!(target instanceof HTMLElement)) return false;
  const area = target.closest<HTMLElement>(".tokens");
  const isHandled =
    target.role === "tab"
      ? amongTabs(key, target)
      : area !== null && amongTokens(key, target, area);
  if (isHandled) event.preventDefault();
  return isHandled;
}

// A clicked tab takes no focus, so that the arrows go on stepping.
document.addEventListener("mousedown", (event) => {
  if (event.target instanceof Element && event.target.closest("[role=tab]"))
    event.preventDefault();
});
