// Serving the built site, and opening it in Chromium.
import { execFileSync } from "node:child_process";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";

import { type Browser, chromium } from "playwright-core";
import sirv from "sirv";

/**
 * Serves dist/ on loopback under `folder`, which starts and ends with a slash. Port 0 takes any
 * free one.
 */
export async function serve(
  folder: string,
  port = 0,
  root = "dist",
): Promise<{ url: string; server: Server }> {
  const files = sirv(root, { dev: true });
  const server = createServer((request, response) => {
    if (!request.url?.startsWith(folder))
      return void response.writeHead(404).end();
    request.url = request.url.slice(folder.length - 1);
    files(request, response);
  });
  await new Promise<void>((resolve, reject) =>
    server.once("error", reject).listen(port, "127.0.0.1", resolve),
  );
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${folder}`,
    server,
  };
}

export function launch(): Promise<Browser> {
  const executablePath = execFileSync(
    "bash",
    ["-c", "source scripts/env.sh && find_chromium"],
    { encoding: "utf8" },
  ).trim();
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}

export function linkTo(code: string, rest = "", lang = "c"): string {
  return `#lang=${lang}&code=${encodeURIComponent(code)}${rest}`;
}
