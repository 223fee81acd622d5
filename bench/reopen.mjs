// Reopening a long history from its checkpoint, against replaying it: from a directory in Node, and from IndexedDB in
// Chromium. Every opening is in a fresh process or page, and must give the same complex.
//   npm run build && node bench/reopen.mjs [EDITS]
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { EditableGeoComplex, HyperPlane } from "../dist/index.js";
import { openDocument } from "../dist/client.js";
import { directoryStore } from "../dist/store.js";
import { seeded } from "../test/support/random.js";

const RUNS = 5;

/** A fifth of the edits draw a room, two fifths cut one, and the others label one or move a corner. */
function history(edits) {
  const random = seeded(1);
  const complex = new EditableGeoComplex({ dimension: 2, author: "ada" });
  for (let i = 0; i < edits / 5; i++) {
    const [x, y] = [2 * (i % 200), 2 * Math.floor(i / 200)];
    const room = complex.addBox([x, y], [x + 1, y + 1]);
    const { below } = complex.cut(new HyperPlane([1, 0], x + 0.2 + 0.6 * random()), { cells: [room] });
    const { above } = complex.cut(new HyperPlane([0, 1], y + 0.2 + 0.6 * random()), { cells: below });
    complex.set(above[0], "use", random.pick(["hall", "kitchen", "office"]));
    const [corner] = complex.vertices(above[0]);
    complex.move(
      corner,
      complex.position(corner).map((coordinate) => coordinate + 0.05 * random()),
    );
  }
  return complex;
}

/** Runs in Node and in the page. The time includes a first read, so that no work is put off. */
async function timeOpening(open, store, useCheckpoint) {
  const read = (name, keys) =>
    keys[0] === "checkpoint" && !useCheckpoint ? Promise.resolve([]) : store.read(name, keys);
  const start = performance.now();
  const { complex, status } = await open({ name: "plan", store: { ...store, read, write: async () => {} } });
  const counts = complex.counts();
  const ms = performance.now() - start;
  return { ms, counts, status, hash: complex.hash() };
}

async function compare(where, hash, time) {
  const times = [[], []];
  for (let run = 0; run < 2 * RUNS; run++) {
    const result = await time(run % 2 === 1);
    assert.equal(result.hash, hash);
    times[run % 2].push(result.ms);
  }
  const [replay, checkpoint] = times.map((list) => list.sort((a, b) => a - b)[RUNS >> 1]);
  const ratio = (replay / checkpoint).toFixed(1);
  console.log(`${where}: replay ${replay.toFixed(0)} ms, checkpoint ${checkpoint.toFixed(0)} ms, ${ratio}× faster`);
}

async function inNode(directory, bytes, hash) {
  const document = await openDocument({ name: "plan", dimension: 2, directory });
  document.complex.merge(bytes);
  await document.close();
  const script = fileURLToPath(import.meta.url);
  await compare("Node", hash, (use) => JSON.parse(execFileSync(process.execPath, [script, "--open", directory, use])));
}

async function inChromium(profile, bytes, hash) {
  const { findChromium, launchProfile } = await import("../test/support/browser.js");
  const { servePage } = await import("../test/client/page.js");
  const chromium = findChromium("reopening from IndexedDB");
  if (!chromium) return;
  const site = await servePage(["geocomplex/client", "geocomplex/store"]);
  const browser = await launchProfile(chromium, profile);
  const inNewPage = async (job, argument) => {
    const page = await browser.newPage();
    await page.goto(site.origin);
    return page.evaluate(job, argument).finally(() => page.close());
  };
  try {
    await inNewPage(async (base64) => {
      const document = await globalThis.openDocument({ name: "plan", dimension: 2 });
      document.complex.merge(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
      await document.close();
    }, Buffer.from(bytes).toString("base64"));
    await compare("Chromium", hash, (use) => inNewPage(`(${timeOpening})(openDocument, indexedDbStore(), ${use})`));
  } finally {
    await browser.close();
    site.close();
  }
}

if (process.argv[2] === "--open") {
  console.log(
    JSON.stringify(await timeOpening(openDocument, directoryStore(process.argv[3]), process.argv[4] === "true")),
  );
} else {
  const complex = history(Number(process.argv[2] ?? 100_000));
  const [bytes, hash] = [complex.save(), complex.hash()];
  const cells = complex.counts().reduce((sum, count) => sum + count);
  console.log(`${complex.history().length} edits, ${cells} cells, a log of ${bytes.length} bytes; medians of ${RUNS}`);
  const scratch = mkdtempSync(join(tmpdir(), "geocomplex-reopen-"));
  try {
    await inNode(join(scratch, "directory"), bytes, hash);
    await inChromium(join(scratch, "profile"), bytes, hash);
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
