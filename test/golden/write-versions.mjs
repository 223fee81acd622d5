// Writes the logs in data/versions, unless they exist:  node test/golden/write-versions.mjs FIRST_RELEASE/dist/index.js
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { EditableGeoComplex, HyperPlane } from "../../dist/index.js";
import { box } from "../../dist/shapes.js";

/** Every kind of note, record and revision. Its edits are all of version 1, so that it guards nothing else. */
function amended() {
  const ada = new EditableGeoComplex({ dimension: 2, author: "ada" });
  const cutAt = (complex, x) => complex.cut(new HyperPlane([1, 0], x));
  ada.insert(box([0, 0], [10, 8]));
  ada.setProperty("title", "Lane end");
  const { below, above } = cutAt(ada, 4);
  const step = ada.history().at(-1).id;
  const [hall] = ada.cut(new HyperPlane([0, 1], 5), { cells: below }).below;
  ada.set(hall, "name", "hall");
  ada.set(ada.cut(new HyperPlane([1, 0], 5), { cells: above }).below[0], "name", "path");
  ada.tag("first");
  ada.tag("spare");
  ada.untag("spare");
  ada.amend(step, (past) => cutAt(past, 6));
  ada.tag("second");
  const ids = [hall, ...ada.resolve(hall)];
  const [bob, cy] = ["bob", "cy"].map((author) => ada.fork({ author }));
  [ada, bob, cy].forEach((replica, rank) => (replica.doc.clientID = rank + 1));
  ada.amend(step, (past) => cutAt(past, 7));
  bob.amend(step, (past) => cutAt(past, 2));
  ids.push(...bob.resolve(hall));
  bob.set(ids.at(-1), "floor", "tiles");
  cy.set(hall, "use", "entrance");
  cy.setProperty("unit", "m");
  for (const other of [bob, cy]) ada.merge(other.save());
  const versions = Object.fromEntries(ada.tags().map(({ name }) => [name, ada.at(name).hash()]));
  const conflicts = ada.conflicts().map(({ id }) => id);
  return [ada, { snapshot: ada.toJSON(), history: ada.history(), versions, conflicts, ids }];
}

/** A construction by the first release, which recorded no calls. */
async function released() {
  const release = await import(pathToFileURL(process.argv[2]));
  const house = new release.EditableGeoComplex({ dimension: 3, author: "ada" });
  house.addPolygon([
    [0, 0, 0],
    [10, 0, 0],
    [10, 8, 0],
    [0, 8, 0],
  ]);
  const { below, above } = house.cut(new release.HyperPlane([1, 0, 0], 4));
  const [front] = house.cut(new release.HyperPlane([0, 1, 0], 5), { cells: below }).below;
  const [kitchen] = house.extrude([front], [0, 0, 3]);
  house.set(kitchen, "name", "kitchen");
  house.translate(house.locate([1, 1, 3]), [0, 0, 1]);
  house.addBox([-2, 0, 0], [0, 5, 4]);
  house.transact("A cellar", () => house.extrude(above, [0, 0, -2]));
  return [house, { kitchen }];
}

const folder = new URL("data/versions/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, make] of Object.entries({ "v2-amended": amended, "v1-construction": released })) {
  if (existsSync(new URL(`${name}.geoc.gz`, folder))) continue;
  const [complex, expected] = await make();
  writeFileSync(new URL(`${name}.geoc.gz`, folder), gzipSync(complex.save()));
  writeFileSync(new URL(`${name}.json.gz`, folder), gzipSync(JSON.stringify(expected)));
}
