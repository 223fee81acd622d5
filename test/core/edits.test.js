import { describe, expect, test } from "vitest";
import { EditableGeoComplex } from "../../core/index.ts";
import { across, create, expectRefusal, halvedRoom, sizes } from "./support.js";

const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
];

describe("drawing", () => {
  test("a small room against a long wall splits it and shares its part", () => {
    const plan = create(2);
    const [hall, closet] = [plan.addBox([0, 0], [10, 4]), plan.addBox([3, 4], [5, 6])];
    expect(plan.neighbors(hall)).toEqual([closet]);
    expect(sizes(plan, plan.dualGraph()[0].facets)).toEqual([2]);
    const porch = plan.addPolygon([
      [-5, 0],
      [15, 0],
      [15, -2],
      [-5, -2],
    ]);
    expect(plan.neighbors(porch)).toEqual([hall]);
    expect(plan.coincident()).toEqual([]);
  });

  test.each([
    ["within it", [4, 1, 1], [6, 2, 3], 2],
    ["on the floor", [4, 1, 0], [6, 2, 3], 3],
    ["overhanging it", [4, 3, 3], [6, 6, 6], 1],
    ["larger than it", [4, -1, -1], [6, 5, 5], 16],
  ])("a solid against a wall, %s, shares the common part", (_, min, max, area) => {
    const house = create(3);
    const [hall, annex] = [house.addBox([0, 0, 0], [4, 4, 4]), house.addBox(min, max)];
    expect(house.neighbors(hall)).toEqual([annex]);
    expect(sizes(house, house.dualGraph()[0].facets)).toEqual([area]);
    expect([house.coincident(), house.validate(), house.conflicts()]).toEqual([[], [], []]);
    house.undo();
    expect(house.counts()).toEqual([8, 12, 6, 1]);
  });

  test("a tower extruded from part of a roof stands on it", () => {
    const house = create(3);
    const hall = house.addBox([0, 0, 0], [4, 4, 4]);
    const [tower] = house.extrude([house.addPolygon(square(1, 1, 1).map((point) => [...point, 4]))], [0, 0, 5]);
    expect(house.neighbors(hall)).toEqual([tower]);
  });

  test("what is drawn twice is there once", () => {
    const plan = create(2, { tolerance: 0.01 });
    const room = plan.addBox([0, 0], [1, 1]);
    expect(plan.addPolygon([...square(0.001, 0, 1).reverse(), [0, 1]])).toBe(room);
    expect(plan.addCell(plan.boundary(room).map(({ cell }) => cell))).toBe(room);
    expect([plan.counts(), plan.history().length]).toEqual([[4, 4, 1], 1]);
  });

  test("faces share their walls, whether extruded together or one after another", () => {
    for (const together of [true, false]) {
      const house = create(3);
      const floors = [0, 1].map((x) => house.addPolygon(square(x, 0, 1).map((point) => [...point, 0])));
      const rooms = together
        ? house.extrude(floors, [0, 0, 3])
        : floors.flatMap((floor) => house.extrude([floor], [0, 0, 3]));
      expect([house.counts(), sizes(house, rooms)]).toEqual([
        [12, 20, 11, 2],
        [3, 3],
      ]);
    }
  });

  test("a point becomes a tesseract by four sweeps", () => {
    const space = create(4);
    let cells = [space.addVertex([0, 0, 0, 0])];
    for (let axis = 0; axis < 4; axis++)
      cells = space.extrude(
        cells,
        [0, 1, 2, 3].map((i) => (i === axis ? 2 : i < axis ? 1 : 0)),
      );
    expect([space.counts(), sizes(space)]).toEqual([[16, 32, 24, 8, 1], [16]]);
  });
});

describe("changing", () => {
  test("the label of a restore counts only what was gone", () => {
    const { base, room, left } = halvedRoom();
    base.remove([left]);
    base.restore([room]);
    expect(base.history().at(-1).label).toBe("Restore a face");
  });

  test("a path through an id that has become several faces divides those that it parts", () => {
    const path = (end) => [
      [-1, 1],
      [end, 1],
    ];
    const { base, room } = halvedRoom();
    const trial = base.fork();
    const { left, right } = base.divide(room, path(11));
    expect([sizes(base, left), sizes(base, right)].flat()).toEqual([36, 54, 4, 6]);
    expect([base.counts(), base.history().at(-1).label]).toEqual([[9, 12, 4], "Divide 2 faces"]);

    expectRefusal(trial, "divides-nothing", () => trial.divide(room, path(2)));
    trial.divide(room, path(5));
    expect([trial.counts(), trial.history().at(-1).label]).toEqual([[8, 10, 3], "Divide a face"]);
    expect(EditableGeoComplex.load(trial.save()).hash()).toBe(trial.hash());
  });

  test("a divide gives the sides of its path, and keeps its bends exactly", () => {
    const plan = create(2);
    const parcel = plan.addPolygon(square(0, 0, 10).reverse());
    plan.set(parcel, "owner", "town");
    const { left, right } = plan.divide(parcel, [
      [2, -1],
      [2, 5.1],
      [6, 5.1],
      [6, 10],
    ]);
    expect([sizes(plan, left), sizes(plan, right)]).toEqual([[39.6], [60.4]]);
    expect(plan.position(plan.locate([6, 5.1])[0])).toEqual([6, 5.1]);
    expect(plan.attributes(parcel)).toEqual({ owner: "town" });
  });

  test("a path through a hole divides a face in space", () => {
    const space = create(3);
    const tilt = ([x, y]) => [x, 0.6 * y, 0.8 * y];
    const face = space.addPolygon(square(0, 0, 10).map(tilt), { holes: [square(4, 4, 2).map(tilt)] });
    const { left, right } = space.divide(
      face,
      [
        [5, -1],
        [5, 11],
      ].map(tilt),
    );
    expect(sizes(space, [...left, ...right])).toEqual([48, 48]);
    expect(space.centroid(left[0])[0]).toBeLessThan(5);
  });

  test("a join may leave a hole, and keeps the attributes that all parts agree on", () => {
    const plan = create(2);
    const ring = [0, 1, 2, 3, 5, 6, 7, 8].map((i) => plan.addPolygon(square(i % 3, Math.floor(i / 3), 1)));
    ring.forEach((id, i) =>
      Object.entries({ zone: { a: 1 }, lot: i }).forEach(([key, value]) => plan.set(id, key, value)),
    );
    plan.set(ring[0], "well", true);
    const whole = plan.join(ring);
    expect([plan.measure(whole), plan.rings(whole).length, plan.attributes(whole)]).toEqual([8, 2, { zone: { a: 1 } }]);
    expect(plan.resolve(ring[0])).toEqual([whole]);
    expectRefusal(plan, "joined-cell", () => plan.set(ring[0], "lot", 9));
  });

  test("an id that covers all of a join can still be edited", () => {
    const { base, room, left, right } = halvedRoom();
    const whole = base.join([left, right]);
    base.set(room, "use", "hall");
    expect(base.attributes(whole)).toEqual({ use: "hall" });
  });

  test("a transform maps every vertex once", () => {
    const { base, left, right } = halvedRoom();
    base.transform(
      [left, right],
      [
        [0, -2, 1],
        [1, 0, 0],
      ],
    );
    expect([sizes(base), base.bounds()]).toEqual([[80, 120], { min: [-19, 0], max: [1, 10] }]);
  });

  test("a shared wall goes with its last room, and restoring brings back all that a removal hid", () => {
    const { base, left, right, wall } = halvedRoom();
    const whole = base.hash();
    base.remove([left]);
    expect(base.counts()).toEqual([4, 4, 1]);
    base.remove([right]);
    expect(base.counts()).toEqual([0, 0, 0]);
    base.restore([left]);
    expect(sizes(base)).toEqual([40]);
    base.restore([right]);
    base.remove([wall]);
    expect(base.counts()).toEqual([0, 0, 0]);
    base.restore([wall]);
    expect(base.hash()).toBe(whole);
  });

  test("attributes are plain data that no reference can change", () => {
    const { base, left } = halvedRoom();
    const value = { list: [1] };
    const keys = ["__proto__", "constructor", "", "\ud800"];
    for (const key of keys) base.set(left, key, value);
    value.list.push(2);
    base.attributes(left).constructor.list.push(3);
    for (const complex of [base, EditableGeoComplex.load(base.save())])
      expect(Object.entries(complex.attributes(left))).toEqual(keys.map((key) => [key, { list: [1] }]));
    expect({}.list).toBeUndefined();
  });

  test("a transaction is one entry, and outlives a refusal that it catches", () => {
    const { base, left, right } = halvedRoom();
    base.transact("Furnish", () => {
      base.set(left, "use", "kitchen");
      expect(() => base.transact("Inner", () => [base.cut(across(2, 1, 5)), base.addVertex([NaN, 0])])).toThrow();
      base.cut(across(2, 1, 2), { cells: [right] });
    });
    expect(base.history().map(({ label }) => label)).toEqual(["Add a box", "Cut a face", "Furnish"]);
    expect(sizes(base)).toEqual([12, 40, 48]);
    expect(EditableGeoComplex.load(base.save()).hash()).toBe(base.hash());
  });
});

describe("a refusal names its cause and changes nothing", () => {
  const loop = {};
  loop.self = loop;
  const edgesOf = (plan, id) => plan.boundary(id).map(({ cell }) => cell);
  const snapshot = (cells) => ({ format: "geocomplex", version: 1, dimension: 2, cells });
  const corner = (id) => ({ id, dim: 0, position: [0, 0] });
  test.each([
    ["not-finite", ({ plan }) => plan.addVertex([1, NaN])],
    ["not-finite", ({ plan, left }) => plan.translate([left], [Infinity, 0])],
    ["limit-exceeded", ({ plan }) => plan.addVertex([1e200, 0])],
    ["wrong-dimension", ({ plan }) => plan.addBox([0, 0, 0], [1, 1, 1])],
    ["wrong-dimension", ({ plan }) => plan.cut(across(3, 0, 1))],
    ["wrong-dimension", ({ plan, left }) => plan.extrude([left], [1, 0])],
    [
      "wrong-dimension",
      ({ plan, left }) =>
        plan.transform(
          [left],
          [
            [1, 0],
            [0, 1],
          ],
        ),
    ],
    ["wrong-dimension", ({ plan }) => plan.merge(create(3).save())],
    ["degenerate-cell", ({ plan }) => plan.addBox([0, 0], [5, 0])],
    [
      "degenerate-cell",
      ({ plan }) =>
        plan.addPolygon([
          [0, 0],
          [1, 1],
          [2, 2],
        ]),
    ],
    ["degenerate-cell", ({ plan, wall }) => plan.extrude([wall], [0, 30])],
    [
      "self-crossing",
      ({ plan }) =>
        plan.addPolygon([
          [1, 0],
          [3, 2],
          [3, 0],
          [1, 2],
        ]),
    ],
    [
      "self-crossing",
      ({ plan }) =>
        plan.addPolygon([
          [20, 0],
          [21, 1],
          [22, 2],
          [22, 0],
          [21, 1],
          [20, 2],
        ]),
    ],
    ["self-crossing", ({ plan }) => plan.addPolygon(square(20, 0, 9), { holes: [square(21, 1, 5), square(22, 2, 1)] })],
    [
      "self-crossing",
      ({ plan, left }) =>
        plan.divide(left, [
          [-1, 1],
          [3, 3],
          [3, 1],
          [-1, 3],
        ]),
    ],
    ["invalid-argument", ({ plan }) => plan.addPolygon(square(20, 0, 2), { holes: [square(30, 0, 1)] })],
    ["open-boundary", ({ plan, left }) => plan.addCell(edgesOf(plan, left).slice(1))],
    [
      "open-boundary",
      ({ plan }) =>
        plan.insert(
          snapshot([
            corner("a"),
            corner("b"),
            {
              id: "e",
              dim: 1,
              boundary: [
                ["a", 1],
                ["b", 1],
              ],
            },
          ]),
        ),
    ],
    ["invalid-snapshot", ({ plan }) => plan.insert(snapshot([corner("a"), corner("a")]))],
    [
      "divides-nothing",
      ({ plan, left }) =>
        plan.divide(left, [
          [-1, 1],
          [2, 1],
        ]),
    ],
    ["unknown-cell", ({ plan }) => plan.set("kitchen", "a", 1)],
    ["removed-cell", ({ plan, gone }) => plan.translate([gone], [1, 0])],
    ["several-cells", ({ plan, room }) => plan.neighbors(room)],
    ["invalid-argument", ({ plan }) => plan.fork("bob")],
    ["invalid-argument", ({ plan }) => EditableGeoComplex.load(plan.save(), "bob")],
    ["invalid-argument", ({ plan }) => plan.undo(true)],
    ["invalid-argument", ({ plan }) => plan.revert(plan.history()[0].id, true)],
    ["invalid-argument", ({ plan }) => plan.search([0, 0], [9, 9], 2)],
    ["invalid-argument", ({ plan }) => plan.nearest([1, 1], 1)],
    ["invalid-argument", ({ plan }) => plan.section(across(2, 0, 1), true)],
    ["in-transaction", ({ plan }) => plan.transact("Draw", () => plan.tag("halfway"))],
    ["invalid-argument", ({ plan, left }) => plan.cut(across(2, 1, 5), [left])],
    ["not-adjacent", ({ plan, left, far }) => plan.join([left, far])],
    ["not-joinable", ({ plan, left }) => plan.join([left, left])],
    ["not-flat", ({ plan, far }) => plan.join(plan.coboundary(plan.vertices(far)[0]).map(({ cell }) => cell))],
    ["invalid-argument", ({ plan, left }) => plan.remove(left)],
    ["invalid-argument", ({ plan, left }) => plan.transact("Later", async () => plan.remove([left]))],
    ["in-transaction", ({ plan }) => plan.transact("Back", () => plan.undo())],
    ["unknown-entry", ({ plan }) => plan.at("yesterday")],
    ["unknown-conflict", ({ plan }) => plan.dismiss("none")],
    ["damaged-data", ({ plan }) => plan.merge(plan.save().slice(0, 40))],
    ...[NaN, () => 1, new Date(0), new Map(), 1n, [undefined], loop].map((value) => [
      "not-json",
      ({ plan, left }) => plan.set(left, "a", value),
    ]),
  ])("%s, case %#", (code, call) => {
    const { base: plan, ...cells } = halvedRoom();
    const [far, gone] = [plan.addBox([50, 0], [51, 1]), plan.addBox([60, 0], [61, 1])];
    plan.remove([gone]);
    expectRefusal(plan, code, () => call({ plan, far, gone, ...cells }));
  });
});
