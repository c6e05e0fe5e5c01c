// The compile service that the user has chosen, and whether it answers. No link can change either.
import { siteUrl } from "../assets";
import { withStorage } from "../storage";

export type State = "off" | "connecting" | "connected" | "unreachable";

const KEY = "macrolens.service";

export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

class Service extends EventTarget {
  address = "";
  token = "";
  state: State = "off";
  /** A proxy sends all requests with the same value to the same replica. */
  private readonly affinity = crypto
    .getRandomValues(new Uint32Array(2))
    .join("");

  get isChosen(): boolean {
    return this.state !== "off";
  }

  url(path: string, address = this.address): URL {
    const url = new URL(`api/v1/${path}`, address);
    url.searchParams.set("affinity", this.affinity);
    return url;
  }

  async request<T>(
    method: string,
    path: string,
    body?: object,
    address = this.address,
  ): Promise<T> {
    const headers = {
      ...(body && { "content-type": "application/json" }),
      ...(this.token && { authorization: `Bearer ${this.token}` }),
    };
    const response = await fetch(this.url(path, address), {
      method,
      headers,
      body: body && JSON.stringify(body),
      keepalive: !body,
    }).catch(() => undefined);
    const answer = (await response?.json().catch(() => undefined)) as
      (T & { error?: string }) | undefined;
    // An answer that is not ours comes from a proxy, or from some other server.
    if (this.isChosen && address === this.address)
      this.setState(
        answer && response?.status !== 401 ? "connected" : "unreachable",
      );
    if (!response || !answer)
      throw new Error(
        `No compile service answers at ${address}. If it runs, it must allow this page: --allow-origin ${location.origin}`,
      );
    if (!response.ok)
      throw new Refusal(
        `The service refused: ${answer.error}`,
        response.status,
      );
    return answer;
  }

  async connect(address: string, token: string): Promise<void> {
    if (!/^https?:\/\/[^/]/.test(address))
      throw new Error("The address must start with http:// or https://.");
    [this.address, this.token] = [address.replace(/\/?$/, "/"), token];
    this.setState("connecting");
    try {
      await this.request("GET", "status");
    } catch (problem) {
      this.setState("off");
      throw problem;
    }
    this.remember();
    this.dispatchEvent(new Event("connected"));
  }

  disconnect(): void {
    this.setState("off");
    this.remember();
  }

  /** Connects as the user last did, or else to the service that served this page. */
  async resume(): Promise<void> {
    const served = document.querySelector("meta[name=macrolens-service]")
      ? { address: siteUrl(), token: "" }
      : undefined;
    const saved = withStorage(
      (storage) => JSON.parse(storage.getItem(KEY) ?? "null") as typeof served,
    );
    const { address, token } = saved ?? served ?? { address: "", token: "" };
    if (address) await this.connect(address, token).catch(() => undefined);
  }

  setState(state: State): void {
    this.state = state;
    this.dispatchEvent(new Event("change"));
  }

  private remember(): void {
    withStorage((storage) =>
      storage.setItem(
        KEY,
        JSON.stringify(
          this.isChosen
            ? { address: this.address, token: this.token }
            : { address: "", token: "" },
        ),
      ),
    );
  }
}

export const service = new Service();
