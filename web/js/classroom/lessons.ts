// The Lessons dialog: the course, and a teacher's own lessons.
import { showDialog } from "../dialog";
import { button, element, filePicker, withAttributes } from "../dom";
import { copyText, download } from "../export";
import { readText } from "../file-text";
import { attempt } from "../page";
import { linkTo } from "../work/links";
import { COURSE } from "./course";
import { drawLesson } from "./lesson";

const titleOf = (lesson: string): string =>
  /^# (.*)/m.exec(lesson)?.[1]?.replaceAll("`", "") ?? "Your lesson";

/** Lessons as they were left, with the answers typed into them. */
const drawn = new Map<string, HTMLElement>();
let current = COURSE[0] ?? "";

export function showLesson(first: string): void {
  const [page, contents] = [
    withAttributes(element("article", "lesson"), { tabindex: 0 }),
    element("ol", ""),
  ];
  const status = withAttributes(element("p", "muted"), { role: "status" });

  function open(lesson: string): void {
    current = lesson;
    drawn.set(lesson, drawn.get(lesson) ?? drawLesson(lesson));
    const next = COURSE.includes(lesson)
      ? COURSE[COURSE.indexOf(lesson) + 1]
      : undefined;
    page.replaceChildren(
      drawn.get(lesson) ?? "",
      next ? button("accent", `Next: ${titleOf(next)}`, () => open(next)) : "",
    );
    page.scrollTop = 0;
    const entry = (text: string): HTMLElement =>
      element(
        "li",
        "",
        withAttributes(
          button("quiet", titleOf(text), () => open(text)),
          { "aria-current": String(text === lesson) },
        ),
      );
    contents.replaceChildren(
      ...[...new Set([...COURSE, ...drawn.keys()])].map(entry),
    );
  }

  async function share(): Promise<void> {
    const [link, warning] = await linkTo({
      project: { files: [{ name: "lesson.md", text: current }], settings: {} },
    });
    await copyText(link);
    status.textContent = `Copied. ${warning}`.trim();
  }

  const tools = [
    filePicker("Open your own lesson", ".md,.markdown,.txt", (file) =>
      attempt(readText(file).then(open)),
    ),
    button("", "Copy a link to this lesson", () => attempt(share())),
    button("", "Download it as Markdown", () => download("lesson.md", current)),
    withAttributes(element("a", "", "The manual"), {
      href: "manual/index.html",
      target: "_blank",
    }),
  ];
  document.querySelector<HTMLDialogElement>(".course")?.close();
  showDialog(
    "Lessons",
    element(
      "div",
      "course-panes",
      element("nav", "stack", contents, ...tools, status),
      page,
    ),
  ).classList.add("course");
  open(first);
}

export default function showCourse(): void {
  showLesson(current);
}
