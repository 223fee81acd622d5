// Keeps one whole version of the editor's own files, so that it starts with the relay down. Documents are not its business.

/** Both are filled in by the build. The version is a hash of the files, so any change makes this a new worker. */
declare const VERSION: string;
declare const FILES: string[];

// The project compiles against the DOM's types, which cannot be mixed with those of a service worker.
interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
declare const self: {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: "install" | "activate" | "fetch", listener: (event: WorkerEvent) => void): void;
};

const { scope } = self.registration;
const PREFIX = `geocomplex-editor ${scope} `;
const CACHE = PREFIX + VERSION;
const addresses = FILES.map((file) => new URL(file === "index.html" ? "." : file, scope).href);

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(addresses.map((address) => new Request(address, { cache: "no-cache" })));
  await self.skipWaiting();
}

async function activate(): Promise<void> {
  const outdated = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(outdated.map((name) => caches.delete(name)));
  await self.clients.claim();
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const [address] = request.url.split(/[?#]/);
  if (request.method !== "GET" || !addresses.includes(address)) return;
  event.respondWith(
    caches.match(address, { cacheName: CACHE, ignoreVary: true }).then((kept) => kept ?? fetch(request)),
  );
});

export {};
