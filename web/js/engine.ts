// A worker that answers the engine's JSON requests in order. It starts when first asked, and again if it dies.
import { assetUrl } from "./assets";
import { type Ask, unwrap } from "./requests";

interface Question {
  request: string;
  resolve: (reply: string) => void;
  reject: (problem: Error) => void;
}

const waiting: Question[] = [];
let worker: Worker | undefined;
let isReady = false;

function start(): Worker {
  const started = new Worker(assetUrl("engine_loader.js"));
  started.onmessage = ({ data }: MessageEvent<unknown>) => {
    if (typeof data === "string") return waiting.shift()?.resolve(data);
    isReady = true;
    for (const { request } of waiting) started.postMessage(request);
  };
  started.onerror = (event) => {
    event.preventDefault();
    started.terminate();
    [worker, isReady] = [undefined, false];
    for (const { reject } of waiting.splice(0)) reject(new Error("The engine could not load or has stopped, perhaps for lack of memory. Your text is safe."));
  };
  return started;
}

export function askJson(request: string): Promise<string> {
  worker ??= start();
  if (isReady) worker.postMessage(request);
  return new Promise((resolve, reject) => waiting.push({ request, resolve, reject }));
}

export const ask: Ask = async (name, argument) => unwrap(await askJson(JSON.stringify({ [name]: argument })));
