// The script of a hidden frame. A page cannot start a worker from another origin, but a frame from
// there can.
import { Client } from "../engine/client";

const client = new Client("full");

addEventListener(
  "message",
  ({ ports: [port], data }: MessageEvent<unknown>) => {
    const [name, fields] = Array.isArray(data) ? (data as unknown[]) : [];
    if (typeof name !== "string" || typeof fields !== "string") return;
    void client.send(name, fields).then((reply) => port?.postMessage(reply));
  },
);
parent.postMessage("macrolens engine ready", "*");
