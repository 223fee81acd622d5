// Writes test/golden/data/device with the built package: a directory store, and a dump of IndexedDB from Chromium.
// What a release has written stays there for ever. A new format gets a new folder.
//   node test/client/write-golden.mjs FOLDER
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDocument } from "../../dist/client.js";
import { HyperPlane } from "../../dist/index.js";
import { startRelay } from "../../dist/server.js";
import { findChromium, launchBrowser } from "../support/browser.js";
import { servePage } from "./page.js";

/** Leaves a log, a confirmed part of it, an outbox and a checkpoint. Runs in Node and in the page. */
async function work(open, Plane, options) {
  const plan = await open({ name: "Floor plan", dimension: 2, tolerance: 1e-6, authorName: "Ada", ...options });
  const { complex } = plan;
  const { below, above } = complex.cut(new Plane([1, 0], 4), { cells: [complex.addBox([0, 0], [10, 10])] });
  await plan.synced();
  plan.disconnect();
  for (let step = 0; step < 100; step++) complex.set(above[0], "step", step);
  await plan.close();
  const again = await open({ name: "Floor plan", connect: false, ...options });
  again.complex.set(below[0], "use", "kitchen");
  await again.close();
}

async function dumpIndexedDb() {
  const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const db = await result(indexedDB.open("geocomplex"));
  const stores = {};
  for (const name of db.objectStoreNames) {
    const store = db.transaction(name).objectStore(name);
    const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()].map(result));
    const plain = (value) => (typeof value === "string" ? value : { base64: btoa(String.fromCharCode(...value)) });
    stores[name] = keys.map((key, i) => [key, plain(values[i])]);
  }
  return { name: db.name, version: db.version, stores };
}

async function withRelay(job) {
  const data = await mkdtemp(join(tmpdir(), "geocomplex-golden-"));
  const relay = await startRelay({ port: 0, data });
  await job(`ws://127.0.0.1:${relay.port}`).finally(() => relay.close());
  await rm(data, { recursive: true });
}

const folder = process.argv[2];
if (!folder || existsSync(folder)) throw new Error("Name a folder that does not exist yet.");
mkdirSync(folder, { recursive: true });
await withRelay((url) => work(openDocument, HyperPlane, { url, directory: join(folder, "directory") }));

const site = await servePage(["geocomplex", "geocomplex/client"]);
const browser = await launchBrowser(findChromium("writing golden data"));
try {
  const page = await browser.newPage();
  await page.goto(site.origin);
  await withRelay((url) => page.evaluate(`(${work})(openDocument, HyperPlane, ${JSON.stringify({ url })})`));
  writeFileSync(join(folder, "indexed-db.json"), `${JSON.stringify(await page.evaluate(dumpIndexedDb))}\n`);
} finally {
  await browser.close();
  site.close();
}
