// How long an edit waits for its confirmation while the relay exports a large document, and while it does not.
//   node bench/relay-export.mjs [--side 500] [--runs 3] [--json]
// A side of 500 squares gives 1,002,001 cells. Each export is of a new copy, so that nothing comes from the cache, and
// another process downloads it. Rests and exports take turns, as the machine's own speed swings.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs, promisify } from "node:util";
import { openDocument } from "../dist/client.js";
import { EditableGeoComplex } from "../dist/index.js";
import { grid } from "./core/shapes.mjs";
import { percentile, scratch, startRelay } from "./relay-support.mjs";

const [PAUSE_MS, REST_MS] = [10, 5000];
const { values: options } = parseArgs({
  options: {
    side: { type: "string", default: "500" },
    runs: { type: "string", default: "3" },
    json: { type: "boolean" },
  },
});
const side = Number(options.side);
const relay = await startRelay(scratch());
const documents = `http://127.0.0.1:${relay.port}/api/documents`;

function largeFile() {
  const complex = new EditableGeoComplex({ dimension: 2 });
  complex.insert(grid(side));
  return complex.save();
}

const DOWNLOAD = `
  const response = await fetch(process.argv[1]);
  const text = Buffer.from(await response.arrayBuffer());
  let features = 0;
  for (let at = 0; (at = text.indexOf('"Feature"', at) + 1); ) features++;
  console.log(JSON.stringify({ status: response.status, bytes: text.length, features }));`;

async function download(name) {
  const address = `${documents}/${name}/export?format=geojson`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", DOWNLOAD, address]);
  const { status, bytes, features } = JSON.parse(stdout);
  assert.deepEqual([status, features], [200, side * side]);
  return bytes;
}

/** Makes one edit after another until `work` is done, and notes how long each confirmation took. */
async function editDuring(work, latencies) {
  let isDone = false;
  const done = work.finally(() => (isDone = true));
  while (!isDone) {
    const start = performance.now();
    small.complex.set(room, "time", start);
    await small.synced();
    latencies.push(performance.now() - start);
    await sleep(PAUSE_MS);
  }
  return done;
}

assert.equal((await fetch(`${documents}/large`, { method: "PUT", body: largeFile() })).status, 201);
const small = await openDocument({ name: "small", dimension: 2, url: relay.url });
const room = small.complex.addBox([0, 0], [1, 1]);
await editDuring(sleep(REST_MS), []); // warms up

const [atRest, exporting, seconds] = [[], [], []];
let bytes;
for (let run = 0; run < Number(options.runs); run++) {
  assert.equal((await fetch(`${documents}/copy${run}?from=large`, { method: "PUT" })).status, 201);
  await editDuring(sleep(REST_MS), atRest);
  const start = performance.now();
  bytes = await editDuring(download(`copy${run}`), exporting);
  seconds.push((performance.now() - start) / 1000);
}
await small.close();
await relay.kill();

const rounded = (value) => Number(value.toPrecision(3));
const rows = Object.entries({ median: 0.5, "95th percentile": 0.95, "99th percentile": 0.99, longest: 1 }).map(
  ([name, share]) => {
    const [rest, busy] = [percentile(atRest, share), percentile(exporting, share)];
    return [
      name,
      { "at rest, ms": rounded(rest), "during the export, ms": rounded(busy), ratio: rounded(busy / rest) },
    ];
  },
);
const facts = {
  cells: (2 * side + 1) ** 2,
  megabytes: rounded(bytes / 1e6),
  seconds: rounded(percentile(seconds, 0.5)),
};
if (options.json) console.log(JSON.stringify({ ...facts, ...Object.fromEntries(rows) }));
else {
  console.log(`${facts.cells} cells became ${facts.megabytes} MB of GeoJSON in ${facts.seconds} s.`);
  console.table(Object.fromEntries(rows));
}
