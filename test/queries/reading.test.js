import { expect, test } from "vitest";
import { GeoComplex, HyperPlane, Line } from "../../core/index.js";
import { codeOf, create, fill, fork, grid, prism, rounded, sorted, square, U } from "./support.js";

const at = (complex, ...point) => complex.locate(point)[0];
const countsOf = (complex, ids) =>
  complex.counts().map((_, dim) => ids.filter((id) => complex.dimOf(id) === dim).length);

test("closure, star, link and neighbours in a grid", () => {
  const plan = GeoComplex.fromSnapshot(grid(3));
  const around = (id) => ["closure", "star", "link", "neighbors"].map((member) => countsOf(plan, plan[member](id)));
  expect(around(at(plan, 1, 1))).toEqual([
    [1, 0, 0],
    [1, 4, 4],
    [8, 8, 0],
    [4, 0, 0],
  ]);
  expect(around(at(plan, 1.5, 1))).toEqual([
    [2, 1, 0],
    [0, 1, 2],
    [4, 2, 0],
    [0, 6, 0],
  ]);
  expect(around(at(plan, 1.5, 1.5))).toEqual([
    [4, 4, 1],
    [0, 0, 1],
    [0, 0, 0],
    [0, 0, 4],
  ]);
  for (const id of plan.cells())
    for (const { cell, sign } of plan.boundary(id)) expect(plan.coboundary(cell)).toContainEqual({ cell: id, sign });
});

test("components, the outer boundary and the dual graph", () => {
  const plan = create(2);
  const [a, b, corner, far] = [
    [0, 0],
    [1, 0],
    [2, 1],
    [9, 9],
  ].map(([x, y]) => plan.addBox([x, y], [x + 1, y + 1]));
  const yard = plan.addPolygon(square(20, 0, 3), { holes: [square(21, 1, 1)] });
  expect(plan.components([a, b, corner, far, yard])).toEqual([[a, b, corner], [far], [yard]]);
  expect(plan.components().map((cells) => cells.length)).toEqual([23, 9, 17]);
  expect(plan.dualGraph()).toEqual([{ cells: [a, b], facets: [at(plan, 1, 0.5)] }]);
  plan.cut(new HyperPlane([0, 1], 0.5), { cells: [a] });
  expect(plan.outerBoundary([a, b]).reduce((sum, { cell }) => sum + plan.measure(cell), 0)).toBe(6);
  expect(plan.eulerCharacteristic()).toBe(2);
  expect(plan.bounds()).toEqual({ min: [0, 0], max: [23, 10] });
  expect(create(2).bounds()).toBeUndefined();
});

test("rings follow the face, outline first, and holes that touch stay apart", () => {
  const plan = create(2);
  const holes = [
    [
      [0, 4],
      [2, 3],
      [2, 5],
    ],
    square(3, 1, 2),
    [
      [5, 3],
      [6, 2],
      [7, 3],
    ],
  ];
  const face = plan.addPolygon([...square(0, 0, 8), [0, 4]], { holes });
  const area = (ring) =>
    ring
      .map((id) => plan.position(id))
      .reduce((sum, [x, y], i, all) => sum + (all.at(i - 1)[0] * y - x * all.at(i - 1)[1]) / 2, 0);
  const [outline, ...inner] = plan.rings(face).map(area);
  expect([Math.abs(outline), ...sorted(inner.map((each) => each * Math.sign(outline)))]).toEqual([64, -1, -2, -4]);
  const steps = plan.rings(face).flatMap((ring) => ring.map((id, i) => `${ring.at(i - 1)} ${id}`));
  const edges = plan
    .boundary(face)
    .map(({ cell, sign }) =>
      [-sign, sign].map((end) => plan.boundary(cell).find((each) => each.sign === end).cell).join(" "),
    );
  expect(sorted(steps)).toEqual(sorted(edges));
});

test.each([2, 3, 4])("measure and centroid of a cell with a notch and a hole in %iD", (dimension) => {
  const complex = create(dimension);
  const cell = prism(complex, U, [square(1, 3, 1)], 2);
  expect(complex.measure(cell)).toBeCloseTo(41 * 2 ** (dimension - 2), 9);
  expect(rounded(complex.centroid(cell))).toEqual(rounded([187.5 / 41, 110.5 / 41, ...fill(dimension - 2, 1)]));
});

test("an id stands for its region in measure and attributes, and is refused elsewhere", () => {
  const plan = create(2);
  const room = plan.addBox([0, 0], [10, 10]);
  plan.set(room, "owner", { name: "town", since: 1900 });
  const { below, above } = plan.cut(new HyperPlane([1, 0], 4));
  plan.set(below[0], "owner", { since: 1900, name: "town" });
  plan.set(below[0], "use", "hall");
  expect([plan.measure(room), plan.attributes(room)]).toEqual([100, { owner: { name: "town", since: 1900 } }]);
  expect([plan.where("use"), plan.where("use", "shed")]).toEqual([below, []]);
  expect(sorted(plan.where("owner", { name: "town", since: 1900 }))).toEqual(sorted([...below, ...above]));
  expect(codeOf(() => plan.boundary(room))).toBe("several-cells");
  plan.remove([room]);
  expect([plan.measure(room), plan.has(room), plan.resolve(room)]).toEqual([0, false, []]);
  expect(codeOf(() => plan.boundary(room))).toBe("removed-cell");
});

test("what a caller gets is its own, and __proto__ is a plain key", () => {
  const plan = create(2);
  const vertex = plan.addVertex([1, 2]);
  plan.set(vertex, "__proto__", JSON.parse('{"__proto__":[1]}'));
  const hash = plan.hash();
  for (const attributes of [plan.attributes(vertex), plan.toJSON().cells[0].attributes]) {
    expect(JSON.stringify(attributes)).toBe('{"__proto__":{"__proto__":[1]}}');
    attributes["__proto__"]["__proto__"].push(2);
  }
  for (const list of [plan.position(vertex), plan.counts(), plan.bounds(vertex).min]) list.fill(7);
  expect([plan.hash(), plan.counts(), plan.cell(vertex).position()]).toEqual([hash, [1, 0, 0], [1, 2]]);
});

test("the hash follows the snapshot, wherever in a long one the change is", () => {
  const plan = create(2);
  plan.insert(grid(30));
  const [vertex, face] = [plan.cells(0)[0], plan.cells(2).at(-1)];
  const first = plan.hash();
  const edits = [
    () => plan.move(vertex, [Number.MIN_VALUE, 0]),
    ...[1, "1", [1], "\ud800", "\ud801"].map((value) => () => plan.set(face, "a", value)),
  ];
  expect(new Set([first, ...edits.map((edit) => (edit(), plan.hash()))]).size).toBe(7);
  plan.move(vertex, [0, 0]);
  plan.set(face, "a", undefined);
  expect([plan.hash(), fork(plan).hash()]).toEqual([first, first]);
});

test("bad arguments are refused by name", () => {
  const plan = create(2);
  const room = plan.addBox([0, 0], [1, 1]);
  const calls = {
    "unknown-cell": [() => plan.measure("nothing"), () => plan.dimOf(7), () => plan.cell(undefined)],
    "not-finite": [() => plan.locate([NaN, 0]), () => plan.search([0, 0], [Infinity, 0])],
    "wrong-dimension": [
      () => plan.position(room),
      () => plan.nearest([0, 0, 0]),
      () => plan.raycast(new Line([0], [1])),
      () => plan.outerBoundary(plan.closure(room)),
    ],
    "not-json": [() => plan.where("owner", { since: 1900n })],
    "invalid-argument": [
      () => plan.cells("2"),
      () => create(2).search([0, 0], [1, 1], { dim: -1 }),
      () => plan.nearest([0, 0], { within: NaN }),
      () => plan.probe([0, 0], room),
      () => plan.components(room),
      () => plan.where(1),
      () => new GeoComplex({ dimension: 2 }),
    ],
  };
  for (const [code, list] of Object.entries(calls)) expect(list.map(codeOf)).toEqual(list.map(() => code));
  expect([plan.cells(3), plan.search([0, 0], [1, 1], { dim: 3 }), plan.nearest([0, 0], { dim: 3 })]).toEqual([
    [],
    [],
    undefined,
  ]);
});
