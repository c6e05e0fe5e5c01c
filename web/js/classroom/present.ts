// Presentation mode: only the step, in large type, driven by a clicker. It can make the class predict each step.
import { button, element, field, withAttributes } from "../dom";
import { attempt, listen, order, snapshot, stepAt } from "../page";
import { haveSameTokens, type Step, textOf } from "../step";

const RULES: Record<string, string[]> = {
  cpp: [
    "invoke",
    "argument",
    "stringize",
    "paste",
    "substitute",
    "rescan",
    "paint",
    "no-call",
  ],
  ml99: ["start", "v", "op", "args", "callUneval", "abort", "fatal", "end"],
  macrolop: ["final", "macro-call", "eval"],
  metac: [
    "wait",
    "reduce",
    "group",
    "match",
    "insert",
    "invoke",
    "expand",
    "call",
    "return",
    "value",
  ],
  syntax: ["invoke", "metamorph", "challenge", "rename", "morph", "expand"],
};
const [FORWARD, BACKWARD] = [
  ["PageDown", "ArrowRight", "ArrowDown", " "],
  ["PageUp", "ArrowLeft", "ArrowUp", "Backspace"],
];

/** The question about the step after the one that is showing. */
function question(next: Step, reveal: (verdict: string) => void): HTMLElement {
  const verdict = withAttributes(element("p", "failure"), { role: "status" });
  const judge = (isRight: boolean, guess: string): unknown =>
    isRight
      ? reveal(`Right: ${guess}.`)
      : (verdict.textContent = `Not ${guess}. Try again.`);
  const rules = [...new Set([...(RULES[next.lang] ?? []), next.rule])].sort();
  const results = next.after
    .map(({ pieces }) => textOf(pieces.filter((piece) => piece.marked)))
    .filter(Boolean);
  const [resultField, result] = field("Or what it produces");
  const form = element(
    "form",
    "row",
    resultField,
    element("button", "", "Check"),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    judge(
      results.some((text) => haveSameTokens(text, result.value)),
      result.value,
    );
  };
  const choices = rules.map((rule) =>
    button("", rule, () => judge(rule === next.rule, rule)),
  );
  return element(
    "div",
    "stack",
    element("h2", "", "Which rule comes next?"),
    element(
      "div",
      "row wrapping",
      ...choices,
      button("accent", "Reveal", () => reveal("")),
    ),
    results.length ? form : "",
    verdict,
  );
}

export default function present(): void {
  const [leaving, quiz] = [
    new AbortController(),
    withAttributes(element("section", "quiz"), { "aria-label": "Prediction" }),
  ];
  let [isPredicting, verdict] = [false, ""];
  const position = async (): Promise<number> => (await snapshot()).step ?? 1;
  const move = async (by: number): Promise<void> =>
    order({ go: Math.max(1, (await position()) + by) });

  async function drawQuiz(): Promise<void> {
    const next = isPredicting ? await stepAt((await position()) + 1) : null;
    const reveal = (outcome: string): void =>
      attempt(((verdict = outcome), move(1)));
    quiz.replaceChildren(
      ...(isPredicting
        ? [
            element("p", "right", verdict),
            next
              ? question(next, reveal)
              : element("h2", "", "That was the last step."),
          ]
        : []),
    );
    verdict = "";
  }

  function togglePrediction(): void {
    isPredicting = !isPredicting;
    predict.ariaPressed = String(isPredicting);
    attempt(drawQuiz());
  }

  function leave(): void {
    leaving.abort();
    document.body.classList.remove("presenting");
    stage.remove();
  }

  function press(event: KeyboardEvent): void {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    const isTaken =
      target instanceof HTMLInputElement
        ? !/^Page|Escape/.test(key)
        : key === " " && target instanceof HTMLButtonElement;
    const by = Number(FORWARD.includes(key)) - Number(BACKWARD.includes(key));
    if (
      isTaken ||
      ctrlKey ||
      metaKey ||
      altKey ||
      !(by || key === "Escape" || key === "p")
    )
      return;
    event.preventDefault();
    if (by) attempt(move(by));
    else if (key === "p") togglePrediction();
    else leave();
  }

  const predict = withAttributes(button("", "Predict", togglePrediction), {
    "aria-pressed": "false",
    title: "Hide each step until it has been guessed (P)",
  });
  const movers = [
    button("", "Previous step", () => attempt(move(-1))),
    button("accent", "Next step", () => attempt(move(1))),
  ];
  const stage = withAttributes(
    element(
      "footer",
      "stage",
      quiz,
      element(
        "div",
        "row",
        ...movers,
        element("span", "spacer"),
        predict,
        button("", "Leave", leave),
      ),
    ),
    { tabindex: -1 },
  );
  addEventListener("keydown", press, { capture: true, signal: leaving.signal });
  listen(["stepped"], () => attempt(drawQuiz()), leaving.signal);
  document.body.classList.add("presenting");
  document.body.appendChild(stage).focus();
}
