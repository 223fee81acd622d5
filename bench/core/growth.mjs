// What one small thing costs in a document of some size, or with some history. Medians, after a warm-up.
import assert from "node:assert/strict";
import { EditableGeoComplex, HyperPlane } from "../../dist/index.js";
import { median, memory, time } from "./measure.mjs";
import { cutsOf, grid } from "./shapes.mjs";

const [WARM_UP, SAMPLES] = [2000, 1000];

/** Each lays down a history, and gives the kind of edit that goes on with it. */
const HISTORIES = {
  none: () => undefined,
  mixed(complex, n, count) {
    // On a second grid, so that the edits which are timed meet the same cells after either history.
    const { cells, ...second } = grid(n);
    const shifted = ({ position, ...cell }) =>
      position ? { ...cell, position: [position[0], position[1] - 2 * n] } : cell;
    const known = new Set(complex.cells());
    complex.insert({ ...second, cells: cells.map(shifted) });
    const [vertices, faces] = [0, 2].map((dim) => complex.cells(dim).filter((id) => !known.has(id)));
    cutsOf(n, 20_000, 3).forEach(({ square, x, y, normal, offset }, round) => {
      if (5 * round >= count) return;
      const { below, above } = complex.cut(new HyperPlane(normal, offset - 2 * n * normal[1]), {
        cells: [faces[square]],
      });
      complex.set(below[0], "use", round % 7);
      complex.set(above[0], "use", round % 5);
      for (const shift of [0.01, 0]) complex.move(vertices[y * (n + 1) + x], [x + shift, y - 2 * n]);
    });
  },
  moves(complex, n, count) {
    const vertex = complex.cells(0)[n + 2];
    const move = (i) => complex.move(vertex, [1 + (i % 100) / 1000, 1]);
    for (let i = 0; i < count; i++) move(i);
    return move;
  },
  nested(complex, n, count) {
    let [piece, depth] = [complex.addBox([-2, 0], [-1, 1]), 0];
    const knife = () =>
      depth % 2 ? new HyperPlane([0, 1], 1 - (depth + 1) / 1e5) : new HyperPlane([1, 0], -1 - (depth + 1) / 1e5);
    const cut = () => complex.cut(knife(), { cells: [piece] }).below[0];
    for (; depth < count; depth++) piece = cut();
    return cut;
  },
};

export async function growth({ n, history, count }) {
  const complex = new EditableGeoComplex({ dimension: 2, author: "ada" });
  complex.insert(grid(n));
  const faces = complex.cells(2);
  const continued = HISTORIES[history](complex, n, count);
  const other = complex.fork({ author: "bob" });
  const updates = [];
  complex.doc.on("update", (update) => updates.push(update));
  complex.locate([0.5, 0.5]);
  await memory();

  const times = { edit: [], remote: [], undo: [], locate: [] };
  const catchUp = () => updates.splice(0).forEach((update) => other.merge(update));
  cutsOf(n, WARM_UP + SAMPLES, 4).forEach(({ square, x, y, normal, offset }, i) => {
    const edit = continued ?? (() => complex.cut(new HyperPlane(normal, offset), { cells: [faces[square]] }));
    times.edit.push(time(() => edit(i)));
    times.remote.push(time(catchUp));
    times.undo.push(time(() => assert.equal(complex.undo().status, "done")));
    catchUp();
    times.locate.push(time(() => assert.equal(complex.locate([x + 0.11, y + 0.13]).length, 1)));
  });
  assert.deepEqual(other.counts(), complex.counts());

  const cursor = complex.cursor();
  const middle = Math.max(1, (cursor.length - WARM_UP - SAMPLES) >> 1);
  cursor.seek(middle);
  times.slider = times.edit.map((_, i) => time(() => cursor.seek(middle + (i % 2))));
  return Object.fromEntries(Object.entries(times).map(([name, all]) => [name, median(all.slice(WARM_UP))]));
}
