// What the page opens by itself: a compressed link, or the user's last work.
import { mainFile } from "../document";
import { attempt, order, snapshot } from "../page";
import { lastDocument, openSaved } from "./saving";

const hasLink = (): boolean => /^#v\d+=/.test(location.hash);

async function openLink(): Promise<void> {
  const document = await (
    await import("../engine")
  ).ask("openLink", {
    fragment: location.hash,
    settings: (await snapshot()).project.settings,
  });
  const { name, text } = mainFile(document.project);
  if (name.endsWith(".md"))
    (await import("../classroom/lessons")).showLesson(text);
  else await order({ open: document });
}

export function opensOwnDocument(): boolean {
  const last = hasLink() ? undefined : lastDocument();
  queueMicrotask(() =>
    last ? attempt(openSaved(last)) : hasLink() && attempt(openLink()),
  );
  return hasLink() || last !== undefined;
}

addEventListener("hashchange", () => hasLink() && attempt(openLink()));
