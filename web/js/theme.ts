// Light or dark: the system's choice until the user makes their own.
import { withStorage } from "./storage";

const KEY = "macrolens.theme";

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
