// Keeps one release of the site whole, and the one before it for pages that are still open.
export {};

declare const self: ServiceWorkerGlobalScope;
/** scripts/assemble-site.ts puts it in front of this script. */
declare const RELEASE: { version: string; files: string[] };

const { scope } = self.registration;
const PREFIX = `macrolens ${scope} `;
const CURRENT = PREFIX + RELEASE.version;

async function install(): Promise<void> {
  // It is all or nothing, so a half-finished upload is never kept.
  await (
    await caches.open(CURRENT)
  ).addAll(
    RELEASE.files.map((file) => new Request(file, { cache: "no-cache" })),
  );
  await self.skipWaiting();
}

async function activate(): Promise<void> {
  const older = (await caches.keys()).filter(
    (name) => name.startsWith(PREFIX) && name !== CURRENT,
  );
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function answer(request: Request, path: string): Promise<Response> {
  const kept = await caches.match(scope + path, {
    ignoreVary: true,
    ...(path.startsWith("assets-") ? {} : { cacheName: CURRENT }),
  });
  // A page may not be answered with a response that was redirected, as index.html is on some hosts.
  return kept?.redirected
    ? new Response(kept.body, kept)
    : (kept ?? fetch(request));
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const { url, method } = event.request;
  const path = url.slice(scope.length).replace(/[?#].*/, "") || "index.html";
  const isOurs =
    method === "GET" &&
    url.startsWith(scope) &&
    (path.startsWith("assets-") || RELEASE.files.includes(path));
  if (isOurs) event.respondWith(answer(event.request, path));
});
