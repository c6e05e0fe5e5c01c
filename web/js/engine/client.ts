// The one client of the engines' worker, for the page and for embedded examples.
import { assetUrl } from "../browser/assets";
import type { ApiError, ErrorKind } from "../generated/api";
import { type Download, download } from "./downloads";

/** JSON, or the bytes of postcard. A reply is encoded as its request was. */
type Encoded = string | Uint8Array;

/** The small build has only the preprocessor and the machine. */
export type Build = "small" | "full";

interface Question {
  name: string;
  fields: Encoded | [address: string, Download];
  group: string;
  resolve: (reply: Encoded | ApiError) => void;
}

const SCRIPTS = { small: "worker_loader.js", full: "engine_loader.js" };
/** How long an answer that is no longer wanted may keep the others waiting. */
const PATIENCE_MILLISECONDS = 700;
const MESSAGES = {
  cancelled: "The request was cancelled.",
  crashed:
    "The engine could not load or has stopped, perhaps for lack of memory. Your text is safe.",
} satisfies Partial<Record<ErrorKind, string>>;

/**
 * Hands the worker one request at a time, so that it is known which one to blame. The worker
 * starts when it is first needed, and again after it has died or been ended. The new one has no
 * documents, and says so. A request that needs downloads steps aside until they have come.
 */
export class Client {
  private build: Build;
  private worker: Worker | undefined;
  private hasLoaded = false;
  /** A worker of the full build that has loaded, and is yet to take over. */
  private successor: Worker | undefined;
  private successorLoading: Promise<boolean> | undefined;
  /** What the small build has been supplied with, so that the full one need not download it. */
  private supplied: Question[] = [];
  private waiting: Question[] = [];
  private awaitingDownloads: Question[] = [];
  private current: Question | undefined;
  private watchdog: number | undefined;
  /** A busy worker sees that this address is revoked; see web/src/signal.rs. */
  private signal: string | undefined;

  /** `onIdleCrash` hears of a death that no request is to blame for. */
  constructor(
    private readonly firstBuild: Build,
    private readonly onIdleCrash?: () => void,
    private readonly onDownloading?: (isDownloading: boolean) => void,
  ) {
    this.build = firstBuild;
  }

  send(
    name: string,
    fields: string,
    group?: string,
  ): Promise<string | ApiError>;
  send(
    name: string,
    fields: Uint8Array,
    group?: string,
  ): Promise<Uint8Array | ApiError>;
  send(name: string, fields: Encoded, group = ""): Promise<Encoded | ApiError> {
    return new Promise((resolve) => {
      this.waiting.push({ name, fields, group, resolve });
      this.proceed();
    });
  }

  /** Drops a group's requests. One that has begun is answered soon, or the worker is ended. */
  cancel(group: string): void {
    const dropped = this.waiting.filter((question) => question.group === group);
    this.waiting = this.waiting.filter((question) => question.group !== group);
    dropped.push(...this.stopAwaiting((question) => question.group === group));
    refuse(dropped, "cancelled");
    if (this.current?.group !== group) return;
    if (this.signal) URL.revokeObjectURL(this.signal);
    this.signal = undefined;
    this.watchdog ??= window.setTimeout(() => {
      refuse(this.endWorker(), "cancelled");
      this.proceed();
    }, PATIENCE_MILLISECONDS);
  }

  /** This happens by itself when it must. Asking saves loading the small build first. */
  useFullBuild(): void {
    if (this.build === "full") return;
    this.build = "full";
    const isCancelled = this.watchdog !== undefined;
    const unanswered = this.endWorker();
    if (isCancelled) refuse(unanswered, "cancelled");
    else this.waiting.unshift(...unanswered);
    this.waiting.unshift(...this.supplied.splice(0));
    this.proceed();
  }

  /**
   * Loads the full build while the small one goes on answering, so that changing to it waits for
   * no download. Tells whether it can be had.
   */
  loadFullBuild(): Promise<boolean> {
    if (this.build === "full") return Promise.resolve(true);
    return (this.successorLoading ??= new Promise((resolve) => {
      const worker = new Worker(assetUrl(SCRIPTS.full));
      worker.onmessage = () => {
        if (this.build === "full") worker.terminate();
        else this.successor = worker;
        resolve(true);
      };
      worker.onerror = (event) => {
        event.preventDefault();
        worker.terminate();
        this.successor = this.successorLoading = undefined;
        resolve(false);
      };
    }));
  }

  private proceed(): void {
    if (this.current || this.waiting.length === 0) return;
    this.worker ??= this.startWorker();
    this.current = this.hasLoaded ? this.waiting.shift() : undefined;
    if (!this.current) return;
    if (this.build === "full") this.signal ??= URL.createObjectURL(new Blob());
    this.worker.postMessage([
      this.current.name,
      this.current.fields,
      this.signal,
    ]);
  }

  private startWorker(): Worker {
    const successor = this.build === "full" ? this.successor : undefined;
    if (successor) {
      this.successor = undefined;
      this.hasLoaded = true;
    }
    const worker = successor ?? new Worker(assetUrl(SCRIPTS[this.build]));
    worker.onmessage = ({ data }: MessageEvent<Encoded | ApiError | null>) =>
      this.hear(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.mourn();
    };
    return worker;
  }

  /** The first message, `null`, says that the worker has loaded. */
  private hear(reply: Encoded | ApiError | null): void {
    this.hasLoaded = true;
    if (reply !== null) {
      const isError = typeof reply === "object" && "kind" in reply;
      if (isError && reply.kind === "needs_full_build")
        return this.useFullBuild();
      const isWanted = this.watchdog === undefined;
      const question = this.finishCurrent();
      if (!question || !isError || reply.kind !== "needs_downloads")
        question?.resolve(reply);
      else if (isWanted) void this.askAgainWith(reply.wanted ?? [], question);
      else refuse([question], "cancelled");
    }
    this.proceed();
  }

  private async askAgainWith(
    addresses: string[],
    question: Question,
  ): Promise<void> {
    this.awaitingDownloads.push(question);
    this.onDownloading?.(true);
    const supply = async (address: string): Promise<Question> => ({
      name: "supply",
      fields: [address, await download(address)],
      group: "",
      resolve: () => undefined,
    });
    const supplies = await Promise.all(addresses.map(supply));
    const uncancelled = this.stopAwaiting((other) => other === question);
    // The sooner it takes over, the less of a run with many headers it has to make again.
    if (this.successor) this.useFullBuild();
    if (this.build === "small") this.supplied.push(...supplies);
    this.waiting.unshift(...supplies, ...uncancelled);
    this.proceed();
  }

  /** Gives the requests that `test` picks, which no longer wait for downloads. */
  private stopAwaiting(test: (question: Question) => boolean): Question[] {
    const picked = this.awaitingDownloads.filter(test);
    this.awaitingDownloads = this.awaitingDownloads.filter((one) => !test(one));
    if (picked.length > 0 && this.awaitingDownloads.length === 0)
      this.onDownloading?.(false);
    return picked;
  }

  private mourn(): void {
    const hadLoaded = this.hasLoaded;
    const blamed = hadLoaded
      ? this.endWorker()
      : [...this.endWorker(), ...this.waiting.splice(0)];
    // Offline, the build that did load is better than none.
    if (!hadLoaded) this.build = this.firstBuild;
    refuse(blamed, "crashed");
    if (blamed.length === 0) this.onIdleCrash?.();
    this.proceed();
  }

  private finishCurrent(): Question | undefined {
    const { current } = this;
    clearTimeout(this.watchdog);
    this.watchdog = undefined;
    this.current = undefined;
    return current;
  }

  /** Gives the request that it was working on, if any. */
  private endWorker(): Question[] {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.hasLoaded = false;
    const unanswered = this.finishCurrent();
    return unanswered ? [unanswered] : [];
  }
}

function refuse(questions: Question[], kind: keyof typeof MESSAGES): void {
  for (const { resolve } of questions)
    resolve({ kind, message: MESSAGES[kind] });
}
