// Asks for the site to be kept for use offline, once the first example has had the network to itself.
import { listen } from "./page";

const DELAY_MILLISECONDS = 2000;
const asked = new AbortController();

function keepSite(): void {
  asked.abort();
  // Without it, as on plain HTTP or with storage blocked, the site needs the network as any other does.
  setTimeout(
    () =>
      "serviceWorker" in navigator &&
      navigator.serviceWorker.register("./sw.js").catch(() => undefined),
    DELAY_MILLISECONDS,
  );
}

listen(["ran"], keepSite, asked.signal);
