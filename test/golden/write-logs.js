// Writes the golden logs that do not exist yet. Those that do were written by a release, and must never be written again.
//   npx esbuild --bundle --platform=node --format=esm test/golden/write-logs.js | node --input-type=module
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import * as library from "../../core/index.ts";
import { frameOf, playPlan } from "../support/plans.js";
import { randomEdit } from "../support/random-edit.js";
import { seeded } from "../support/random.js";

const { EditableGeoComplex, HyperPlane } = library;

function randomHistory(dimension, steps, seed, build) {
  const random = seeded(seed);
  const base = new EditableGeoComplex({ dimension, author: "base" });
  build(base);
  const replicas = ["ada", "bob", "cy"].map((author) => base.fork({ author, authorName: `${author} Ω` }));
  for (let step = 0; step < steps; step++) {
    const replica = random.pick(replicas);
    if (random() < 0.25) replica.merge(random.pick(replicas).save());
    else randomEdit(replica, random);
  }
  for (const replica of replicas) base.merge(replica.save());
  base.tag("view");
  base.tag("entry", base.history()[1].id);
  return base;
}

const box = (complex) => complex.addBox(Array(complex.dimension).fill(0), Array(complex.dimension).fill(8));

function courtyard(complex) {
  const lift = (ring) => ring.map(([x, y]) => [x, y, 0].slice(0, complex.dimension));
  const outline = lift([
    [0, 0],
    [8, 0],
    [8, 8],
    [6, 8],
    [6, 4],
    [4, 4],
    [4, 8],
    [0, 8],
  ]);
  const floor = complex.addPolygon(outline, {
    holes: [
      lift([
        [1, 1],
        [3, 1],
        [3, 3],
      ]),
    ],
  });
  if (complex.dimension === 3) complex.extrude([floor], [0, 0, 8]);
}

/** An import that is large enough to be stored in parts, at map coordinates, and two concurrent cuts of it. */
function inParts() {
  const ada = new EditableGeoComplex({ dimension: 2, tolerance: 1e-6, author: "ada" });
  const corners = [
    [0, 0],
    [40.1, 0.3],
    [39.7, 20.9],
    [0.2, 20.4],
  ].map(([x, y]) => [x + 512_345.678, y + 5_412_345.678]);
  const sketch = new EditableGeoComplex({ dimension: 2 });
  sketch.set(sketch.addPolygon(corners), "deed", "§ ".repeat(100_000));
  ada.set([...ada.insert(sketch.toJSON()).values()].at(-1), "deed", { pages: [1, 2.5, null], signed: true });
  const bob = ada.fork({ author: "bob" });
  ada.cut(new HyperPlane([1, 0], 512_360));
  bob.cut(new HyperPlane([0, 1], 5_412_350));
  ada.merge(bob.save());
  return ada;
}

/** New edits that are concurrent with the first release's: some begin amid its log, and fold before the rest or after. */
function mixed(name, length, steps, seed) {
  const whole = EditableGeoComplex.load(gunzipSync(readFileSync(`test/golden/data/logs/v1-${name}.geoc.gz`)));
  const old = whole.fork({ at: whole.history()[length].id });
  const random = seeded(seed);
  const entries = old.history();
  for (const [author, clientID] of [
    ["early", 0],
    ["late", 2 ** 32 - 1],
  ]) {
    const replica = old.fork({ author, at: entries[entries.length >> 2].id });
    replica.doc.clientID = clientID;
    for (let step = 0; step < steps; step++) randomEdit(replica, random);
    old.merge(replica.save());
  }
  return old;
}

const plan = (seed, options) => playPlan(library, seed, options).replicas[0];

const LOGS = {
  "v2-mixed-rooms": () => mixed("rooms", 36, 14, 6),
  "v2-mixed-building": () => mixed("building", 12, 6, 7),
  "v2-turned-plan": () => plan(8, { people: 3, edits: 8, frame: frameOf({ angle: 0.6, origin: [5e5, 5e6] }) }),
  "v2-storeys": () => plan(9, { dimension: 3 }),
  "v1-line": () => randomHistory(1, 40, 1, box),
  "v1-plan": () => randomHistory(2, 260, 2, courtyard),
  "v1-rooms": () => randomHistory(2, 260, 3, box),
  "v1-building": () => randomHistory(3, 70, 4, courtyard),
  "v1-tesseract": () => randomHistory(4, 16, 5, box),
  "v1-parts": inParts,
};

for (const [name, make] of Object.entries(LOGS)) {
  const path = `test/golden/data/logs/${name}`;
  if (existsSync(`${path}.geoc.gz`)) continue;
  const complex = make();
  const conflicts = complex
    .conflicts()
    .map(({ id, kind, entries, cells, lost }) => ({ id, kind, entries, cells, lost }));
  const expected = {
    hash: complex.hash(),
    history: complex.history(),
    tags: complex.tags(),
    conflicts,
    snapshot: complex.toJSON(),
  };
  writeFileSync(`${path}.geoc.gz`, gzipSync(complex.save()));
  writeFileSync(`${path}.json.gz`, gzipSync(JSON.stringify(expected)));
}
