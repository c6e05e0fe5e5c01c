// A worker that answers the engine's JSON requests in order. It starts when first asked, and again if it dies.
import { assetUrl } from "./assets";
import { type Ask, unwrap } from "./requests";

interface Question {
  request: string;
  resolve: (reply: string) => void;
  reject: (problem: unknown) => void;
}

/** How long an answer that is no longer wanted may keep the others waiting. */
const PATIENCE_MILLISECONDS = 400;

let waiting: Question[] = [];
let worker: Worker | undefined;
let isReady = false;

function start(): Worker {
  const started = new Worker(assetUrl("engine_loader.js"));
  started.onmessage = ({ data }: MessageEvent<unknown>) => {
    if (started !== worker) return;
    if (typeof data === "string") return waiting.shift()?.resolve(data);
    isReady = true;
    for (const { request } of waiting) started.postMessage(request);
  };
  started.onerror = (event) => {
    event.preventDefault();
    // Only the question that it was working on is to blame, unless it never loaded.
    giveUp(
      isReady ? waiting.slice(0, 1) : waiting,
      new Error(
        "The engine could not load or has stopped, perhaps for lack of memory. Your text is safe.",
      ),
    );
  };
  return started;
}

/** Ends the worker, and has a new one answer the other questions. */
function giveUp(questions: Question[], problem: unknown): void {
  worker?.terminate();
  waiting = waiting.filter((question) => !questions.includes(question));
  [worker, isReady] = [waiting.length > 0 ? start() : undefined, false];
  for (const { reject } of questions) reject(problem);
}

/** After `signal`, the answer comes soon or is refused with the signal's reason. */
export function askJson(
  request: string,
  signal?: AbortSignal,
): Promise<string> {
  worker ??= start();
  if (isReady) worker.postMessage(request);
  return new Promise((resolve, reject) => {
    const question = { request, resolve, reject };
    waiting.push(question);
    signal?.addEventListener("abort", () =>
      setTimeout(
        () => waiting.includes(question) && giveUp([question], signal.reason),
        PATIENCE_MILLISECONDS,
      ),
    );
  });
}

export const ask: Ask = async (name, argument, signal) =>
  unwrap(await askJson(JSON.stringify({ [name]: argument }), signal));
