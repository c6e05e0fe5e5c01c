// A kernel of the compile service, over a WebSocket that resumes where it dropped. See docs/service.md.
import type { File } from "../document";
import type { CellOutcome } from "../requests";
import { Refusal, service } from "./service";

export interface Watcher {
  output(text: string): void;
  paused(stack: string[]): void;
}

export type KernelOutcome = CellOutcome & { steps: unknown[] };

type KernelEvent = { seq: number } & (
  | { type: "output"; text: string }
  | { type: "paused"; stack: string[] }
  | ({ type: "result"; output: string } & KernelOutcome)
  | { type: "ended" }
);

const RETRY_MILLISECONDS = [200, 500, 1000, 2000, 4000];

export class KernelLost extends Error {
  constructor() {
    super("The kernel ended before the cell did.");
  }
}

export class Kernel {
  readonly address = service.address;
  private socket: WebSocket | undefined;
  private lastEvent = 0;
  private lastCell = 0;
  private failures = 0;
  private isClosed = false;
  private running:
    | {
        request: object;
        watcher: Watcher;
        resolve: (outcome: KernelOutcome) => void;
        reject: (problem: Error) => void;
      }
    | undefined;
  private signals: object[] = [];
  private readonly leaving = new AbortController();

  private constructor(
    private readonly id: string,
    private readonly onLoss: () => void,
  ) {
    addEventListener("pagehide", () => this.lose(), {
      signal: this.leaving.signal,
    });
    this.open();
  }

  static async start(onLoss: () => void): Promise<Kernel> {
    return new Kernel(
      (await service.request<{ id: string }>("POST", "kernels", {})).id,
      onLoss,
    );
  }

  /** `name` is what messages call the cell later on. `load` can read the `.mc` files. */
  run(
    input: string,
    name: string,
    files: File[],
    watcher: Watcher,
  ): Promise<KernelOutcome> {
    const loadable = /\b(load|file_expressions|mcexpand)\b/.test(input)
      ? files.filter((file) => file.name.endsWith(".mc"))
      : [];
    const request = {
      type: "run",
      cell: ++this.lastCell,
      input,
      name,
      files: loadable,
      steps: true,
      pauses: true,
    };
    return new Promise((resolve, reject) => {
      if (this.isClosed) return reject(new KernelLost());
      this.running = { request, watcher, resolve, reject };
      this.send(request);
    });
  }

  signal(type: "interrupt" | "continue" | "abandon"): void {
    if (!this.send({ type })) this.signals.push({ type });
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.leaving.abort();
    this.socket?.close();
    this.running?.reject(new KernelLost());
    // If this does not arrive, the kernel expires.
    service
      .request("DELETE", `kernels/${this.id}`, undefined, this.address)
      .catch(() => undefined);
  }

  private lose(): void {
    this.onLoss();
    this.close();
  }

  private send(message: object): boolean {
    if (this.socket?.readyState !== WebSocket.OPEN) return false;
    this.socket.send(JSON.stringify(message));
    return true;
  }

  private open(): void {
    const url = service.url(`kernels/${this.id}/channel`, this.address);
    url.searchParams.set("after", String(this.lastEvent));
    const socket = new WebSocket(url.href.replace(/^http/, "ws"), [
      "macrolens.v1",
      ...(service.token ? [`token.${service.token}`] : []),
    ]);
    this.socket = socket;
    socket.onopen = () => {
      this.failures = 0;
      // The service ignores a cell whose number it has seen.
      for (const message of [
        ...(this.running ? [this.running.request] : []),
        ...this.signals.splice(0),
      ])
        this.send(message);
    };
    socket.onmessage = ({ data }: MessageEvent<string>) =>
      this.hear(JSON.parse(data) as KernelEvent);
    socket.onclose = () => this.retry();
  }

  private retry(): void {
    const resume = (): unknown =>
      this.isClosed ||
      service
        .request("GET", `kernels/${this.id}`, undefined, this.address)
        .then(
          () => this.isClosed || this.open(),
          (problem: unknown) =>
            problem instanceof Refusal && problem.status === 404
              ? this.lose()
              : this.retry(),
        );
    setTimeout(
      resume,
      RETRY_MILLISECONDS[
        Math.min(this.failures++, RETRY_MILLISECONDS.length - 1)
      ],
    );
  }

  private hear(event: KernelEvent): void {
    this.lastEvent = event.seq;
    if (event.type === "output") this.running?.watcher.output(event.text);
    if (event.type === "paused") this.running?.watcher.paused(event.stack);
    if (event.type === "ended") this.lose();
    if (event.type === "result") {
      this.running?.resolve({
        ...event,
        text: event.label ? event.output : event.text,
      });
      this.running = undefined;
    }
  }
}
