// One lesson: Markdown whose marked code blocks are live examples and exercises. docs/teaching.md has the format.
import { siteUrl } from "../assets";
import { projectOf, type Settings } from "../document";
import { element, withAttributes } from "../dom";
import { defineExample, TAG } from "../embed/example";
import { ask } from "../engine";
import { markdown } from "../markdown";
import { attempt } from "../page";
import { haveSameTokens } from "../step";

interface Exercise {
  check: string;
  expect: string;
}

function example(language: string, info: string, code: string): HTMLElement {
  const options = Array.from(
    info.matchAll(/\b(step|std|pattern|template)=(?:"([^"]*)"|(\S+))/g),
    ([, name = "", quoted, bare]) => [name, quoted ?? bare ?? ""],
  );
  return withAttributes(element(TAG, "", element("pre", "", code)), {
    language,
    ...Object.fromEntries(options),
    ...(/\breadonly\b/.test(info) && { readonly: "" }),
  });
}

function exercise(editor: HTMLElement, wanted: Exercise): HTMLElement {
  const verdict = withAttributes(element("p", "verdict"), { role: "status" });
  const settings = {
    language: editor.getAttribute("language"),
    standard: editor.getAttribute("std") ?? undefined,
  } as Partial<Settings>;
  const run = (text: string): ReturnType<typeof ask<"expand">> =>
    ask("expand", { project: projectOf(text, settings), is_formatted: true });

  async function judge(source: string): Promise<void> {
    const [own, whole] = [
      await run(source),
      await run(`${source}\n\n${wanted.check}\n`),
    ];
    // With a check, what counts is what it adds to the result.
    const [before, all] = [own, whole].map(({ text }) => text.trimEnd()) as [
      string,
      string,
    ];
    const found =
      wanted.check && all.startsWith(before)
        ? all.slice(before.length).trim()
        : all;
    const isRight = whole.ok && haveSameTokens(found, wanted.expect);
    verdict.classList.toggle("right", isRight);
    const subject = wanted.check
      ? element("code", "", wanted.check)
      : "the result";
    const outcome = whole.ok
      ? ["it gives ", element("code", "", found.slice(0, 300) || "nothing")]
      : ["it gives an error"];
    verdict.replaceChildren(
      ...(isRight
        ? ["Correct."]
        : [
            "Not yet: ",
            subject,
            " should give ",
            element("code", "", wanted.expect),
            ", but ",
            ...outcome,
            ".",
          ]),
    );
  }

  editor.addEventListener("result", (event) =>
    attempt(judge((event as CustomEvent<string>).detail)),
  );
  return element("div", "exercise", editor, verdict);
}

export function drawLesson(text: string): HTMLElement {
  defineExample(ask, siteUrl());
  let latest: Exercise = { check: "", expect: "" };
  return markdown(text, (info, code) => {
    const [first = "", kind] = info.split(/\s+/);
    if (first === "check" || first === "expect")
      return ((latest[first] = code), document.createTextNode(""));
    if (first === "solution")
      return element(
        "details",
        "",
        element("summary", "", "A solution"),
        element("pre", "", code),
      );
    if (kind === "exercise")
      return exercise(
        example(first, info, code),
        (latest = { check: "", expect: "" }),
      );
    return kind === "example" ? example(first, info, code) : undefined;
  });
}
