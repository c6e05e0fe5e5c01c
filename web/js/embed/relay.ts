// The script of a hidden frame. A page cannot start a worker from another origin, but a frame from there can.
import { askJson } from "../engine";

addEventListener(
  "message",
  ({ ports: [port], data }: MessageEvent<unknown>) => {
    if (typeof data !== "string") return;
    askJson(data).then(
      (reply) => port?.postMessage(reply),
      (problem: Error) =>
        port?.postMessage(JSON.stringify({ error: problem.message })),
    );
  },
);
parent.postMessage("macrolens engine ready", "*");
