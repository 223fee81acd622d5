// Two replicas of a 4 × 4 grid each make five random cuts, removals and moves, and merge. How often is the result broken?
import * as Y from "yjs";
import { EditableGeoComplex, GeoComplex, HyperPlane } from "../../dist/index.js";
import { seeded } from "../../test/support/random.js";
import { MapModel } from "./map-model.mjs";
import { grid } from "./shapes.mjs";

const [TRIALS, EDITS] = [500, 5];

/** Both models are edited through this, on different squares, so that each replica is sound by itself. */
function edit(random, { cut, remove, move }) {
  const squares = [...Array(16).keys()];
  const edits = Array.from({ length: EDITS }, () => ({
    kind: random.int(3),
    square: squares.splice(random.int(squares.length), 1)[0],
  }));
  const order = [2, 0, 1];
  for (const { kind, square } of edits.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind))) {
    const [x, y, axis] = [square % 4, square >> 2, random.int(2)];
    if (kind === 0) cut(`f${square}`, [1 - axis, axis], (axis ? y : x) + 0.3 + 0.4 * random());
    else if (kind === 1) remove(`f${square}`);
    else move(`v${5 * y + x}`, [x + 0.2 * random(), y + 0.2 * random()]);
  }
}

/** Broken: a boundary is open or names a missing cell, or two faces overlap. */
function isBroken(cells) {
  try {
    const sorted = cells.sort((a, b) => a.dim - b.dim);
    return GeoComplex.fromSnapshot({ ...grid(0), cells: sorted }).overlaps().length > 0;
  } catch (error) {
    if (error.code === "invalid-snapshot" || error.code === "open-boundary") return true;
    throw error;
  }
}

function mergeMaps(random) {
  const base = new Y.Doc();
  for (const { id, ...cell } of grid(4).cells) base.getMap().set(id, cell);
  const docs = ["a", "b"].map((name) => {
    const [doc, model] = [new Y.Doc(), new MapModel(grid(4), name)];
    doc.clientID = 1 + random.int(1e6);
    Y.applyUpdate(doc, Y.encodeStateAsUpdate(base));
    const store =
      (kind) =>
      (...args) =>
        model[kind](...args).forEach(([id, cell]) => (cell ? doc.getMap().set(id, cell) : doc.getMap().delete(id)));
    edit(random, { cut: store("cut"), remove: store("remove"), move: store("move") });
    return doc;
  });
  const cellsOf = (doc) => [...doc.getMap()].map(([id, cell]) => ({ id, ...cell }));
  if (docs.map(cellsOf).some(isBroken)) throw new Error("a replica was broken before the merge");
  Y.applyUpdate(docs[0], Y.encodeStateAsUpdate(docs[1]));
  return cellsOf(docs[0]);
}

function mergeComplexes(random) {
  const base = new EditableGeoComplex({ dimension: 2 });
  const ids = base.insert(grid(4));
  const replicas = ["a", "b"].map((author) => {
    const replica = base.fork({ author });
    replica.doc.clientID = 1 + random.int(1e6);
    edit(random, {
      cut: (face, normal, offset) => replica.cut(new HyperPlane(normal, offset), { cells: [ids.get(face)] }),
      remove: (face) => replica.remove([ids.get(face)]),
      move: (vertex, point) => replica.move(ids.get(vertex), point),
    });
    return replica;
  });
  replicas[0].merge(replicas[1].save());
  return replicas[0].toJSON().cells;
}

export function broken() {
  const share = (merge) =>
    Array.from({ length: TRIALS }, (_, seed) => isBroken(merge(seeded(seed)))).filter(Boolean).length / TRIALS;
  return { trials: TRIALS, geocomplex: share(mergeComplexes), "Y.Map": share(mergeMaps) };
}
