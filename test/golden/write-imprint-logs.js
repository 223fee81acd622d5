// Writes the golden logs in which imprints meet edits of version 1, unless they exist. Those edits are made by a built
// copy of the first release, which never sees the imprints. Run it in the project's root, after a build:
//   node test/golden/write-imprint-logs.js FOLDER-OF-THE-RELEASE
import { existsSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { EditableGeoComplex } from "../../dist/index.js";
import { seeded } from "../support/random.js";

const release = await import(pathToFileURL(resolve(process.argv[2], "dist/index.js")));

/** A box on the grid, or a sheared one. */
function toolOf(random, dimension) {
  const tool = new EditableGeoComplex({ dimension });
  const min = Array.from({ length: dimension }, () => random.int(7) - 1);
  const cell = tool.addBox(
    min,
    min.map((x) => x + 2 + random.int(4)),
  );
  const shear = min.map((_, i) => [...min.map((_, k) => Number(i === k) + (random() - 0.5) / 3), 0]);
  if (random() < 0.5) tool.transform([cell], shear);
  return tool;
}

function olderEdit(complex, random, step) {
  const { dimension } = complex;
  const room = random.pick(complex.cells(dimension));
  const normal = Array.from({ length: dimension }, (_, axis) => (step % 2 ? random() - 0.5 : Number(axis === 0)));
  if (step === 1) complex.translate(complex.cells(dimension), normal);
  else if (step === 4) complex.remove([room]);
  else if (step % 3 === 2) complex.set(room, "use", step);
  else complex.cut(new release.HyperPlane(normal, (2 + random.int(4)) * normal.reduce((sum, x) => sum + x)));
}

function newerEdit(complex, random, step) {
  const { dimension } = complex;
  const point = () => Array.from({ length: dimension }, () => random.int(10) - 1);
  if (step % 4 === 1) complex.addPaths([[point(), point(), point()]]);
  else if (step % 4 === 2) complex.subtract(toolOf(random, dimension));
  else for (const id of complex.imprint(toolOf(random, dimension)).inside) complex.set(id, "zone", step);
}

function history(dimension, steps) {
  const random = seeded(dimension);
  const old = new release.EditableGeoComplex({ dimension, author: "old" });
  old.addBox(Array(dimension).fill(0), Array(dimension).fill(8));
  const [ada, bob] = ["ada", "bob"].map((author) => EditableGeoComplex.load(old.save(), { author }));
  // Concurrent edits fold in the order of these: the older ones come between Ada's and Bob's.
  [ada.doc.clientID, old.doc.clientID, bob.doc.clientID] = [1, 2, 3];
  for (let step = 0; step < steps; step++) {
    olderEdit(old, random, step);
    for (const replica of [ada, bob]) newerEdit(replica, random, step);
  }
  if (dimension === 2)
    ada.addPaths([
      [
        [20, 0],
        [24, 0],
        [24, 4],
        [20, 0],
      ],
      [
        [24, 1],
        [23, 1],
      ],
    ]);
  for (const other of [old, bob]) ada.merge(other.save());
  return ada;
}

for (const [name, dimension, steps] of [
  ["line", 1, 4],
  ["plan", 2, 7],
  ["building", 3, 3],
  ["tesseract", 4, 1],
]) {
  const path = `test/golden/data/logs/v2-imprint-${name}`;
  if (existsSync(`${path}.geoc.gz`)) continue;
  const complex = history(dimension, steps);
  const conflicts = complex.conflicts().filter(({ id }) => /^(removed|imprint):/.test(id));
  const expected = {
    hash: complex.hash(),
    history: complex.history(),
    tags: complex.tags(),
    conflicts: conflicts.map(({ id, kind, entries, cells }) => ({ id, kind, entries, cells })),
    snapshot: complex.toJSON(),
  };
  writeFileSync(`${path}.geoc.gz`, gzipSync(complex.save()));
  writeFileSync(`${path}.json.gz`, gzipSync(JSON.stringify(expected)));
  console.log(name, complex.counts(), conflicts.map(({ id }) => id.split(":")[0]).join());
}
