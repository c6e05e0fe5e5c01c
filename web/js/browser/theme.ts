// Light or dark: the system's choice until the user makes their own. It is set here, before the
// wasm has loaded, so that the page does not flash.

const KEY = "macrolens.theme";

/** Storage may be blocked, and then the choice lasts only as long as the page. */
function withStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme
    ? dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  const theme = isDark ? "light" : "dark";
  dataset.theme = theme;
  withStorage((storage) => storage.setItem(KEY, theme));
}

const stored = withStorage((storage) => storage.getItem(KEY));
if (stored === "light" || stored === "dark")
  document.documentElement.dataset.theme = stored;
