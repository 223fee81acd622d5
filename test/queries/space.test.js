import { describe, expect, test } from "vitest";
import { GeoComplex, Line } from "../../core/index.js";
import { seeded } from "../support/random.js";
import { create, fill, mesh, prism, randomPlane, rounded, sorted, square, torus, U } from "./support.js";

const probed = (complex, id, origin, direction) => rounded([...complex.probe(new Line(origin, direction), id)]);

describe.each([2, 3, 4])("the index in %iD", (dimension) => {
  const random = seeded(dimension);
  const point = () => fill(dimension, () => random() * 11 - 1);
  const boxes = create(dimension);
  const corners = fill(25, point).map((min) => [min, min.map((x) => x + 0.5 + 5 * random())]);
  const ids = corners.map(([min, max]) => boxes.addBox(min, max));
  const clamp = (at, [min, max]) => at.map((x, axis) => Math.min(Math.max(x, min[axis]), max[axis]));
  const away = (at, box) => Math.hypot(...clamp(at, box).map((x, axis) => x - at[axis]));

  test("locates, and finds the nearest, as arithmetic on boxes does", () => {
    for (const at of fill(100, point)) {
      expect(boxes.locate(at)).toEqual(ids.filter((_, i) => away(at, corners[i]) === 0));
      const least = Math.min(...corners.map((box) => away(at, box)));
      const found = boxes.nearest(at, { dim: dimension });
      expect(rounded([found.distance, found.point])).toEqual(
        rounded([least, clamp(at, corners[ids.indexOf(found.cell)])]),
      );
      expect(boxes.locate(boxes.nearest(at).point)).toContain(boxes.nearest(at).cell);
      expect(boxes.nearest(at).distance).toBeCloseTo(least, 9);
      if (least) expect(boxes.nearest(at, { within: least * 0.99 })).toBeUndefined();
    }
  });

  test("finds overlaps as arithmetic on boxes does", () => {
    const meet = ([a, b], [c, d]) => a.every((_, axis) => a[axis] < d[axis] && c[axis] < b[axis]);
    const pairs = ids.flatMap((a, i) => ids.flatMap((b, j) => (i < j && meet(corners[i], corners[j]) ? [[a, b]] : [])));
    expect(pairs.length).toBeGreaterThan(0);
    expect(boxes.overlaps()).toEqual(pairs);
  });

  const building = create(dimension);
  prism(
    building,
    U,
    [
      [
        [1, 3],
        [2, 3],
        [2, 5],
        [1, 5],
      ],
    ],
    8,
  );
  for (let i = 0; i < 7 - dimension; i++)
    building.cut(
      randomPlane(
        random,
        fill(dimension, () => 2 + 4 * random()),
      ),
    );

  test("searches and casts rays as a scan of all cells does", () => {
    const cells = building
      .cells()
      .map((id) => ({ id, points: building.vertices(id).map((vertex) => building.position(vertex)) }));
    for (let run = 0; run < 12; run++) {
      const [a, b] = [point(), point()];
      const spans = (points, axis) =>
        points.some((p) => p[axis] >= Math.min(a[axis], b[axis])) &&
        points.some((p) => p[axis] <= Math.max(a[axis], b[axis]));
      expect(building.search(a, b)).toEqual(
        cells.filter(({ points }) => a.every((_, axis) => spans(points, axis))).map(({ id }) => id),
      );
      const line = new Line(
        a,
        b.map((x, axis) => x - a[axis]),
      );
      const hits = building.raycast(line);
      const met = cells.filter(({ id }) => [...building.probe(line, id)].some(([, end]) => end >= 0));
      expect(sorted(hits.map(({ cell }) => cell))).toEqual(sorted(met.map(({ id }) => id)));
      expect(hits.map(({ abscissa }) => abscissa)).toEqual(hits.map(({ abscissa }) => abscissa).sort((s, t) => s - t));
      for (let t = 0.05; t < 12; t += 0.5)
        for (const room of building.locate(line.pointAt(t)))
          expect([...building.probe(line, room)].some(([start, end]) => start < t && t < end)).toBe(true);
    }
  });

  test("the pieces of cuts neither overlap, warp nor coincide", () => {
    expect([building.overlaps(), building.warped(), building.coincident()]).toEqual([[], [], []]);
    for (const id of [...building.cells(0), ...building.cells(1)])
      expect(building.locate(building.centroid(id))).toEqual([id]);
  });
});

test("a point within the tolerance of a wall or a corner is on it, at map coordinates too", () => {
  const map = create(2, { tolerance: 0.01 });
  const far = ([x, y]) => [x + 512345.678, y + 5412345.678];
  map.addPolygon(U.map(far));
  const dims = [
    [0.005, -0.005],
    [4, 2.005],
    [4, 1.98],
    [4, 2.02],
  ].map((at) => map.locate(far(at)).map((id) => map.dimOf(id)));
  expect(dims).toEqual([[0], [1], [2], []]);
});

test("a probe counts the boundary", () => {
  const space = create(3);
  const face = space.addPolygon(U.map((point) => [...point, 0]));
  expect(probed(space, face, [0, 6, 0], [1, 0, 0])).toEqual([
    [0, 3],
    [6, 9],
  ]);
  expect(probed(space, face, [0, 2, 0], [1, 0, 0])).toEqual([[0, 9]]);
  expect(probed(space, face, [0, 0, 0], [1, -1, 0])).toEqual([[0, 0]]);
  expect(probed(space, face, [1, 4, 2], [0, 0, -1])).toEqual([[2, 2]]);
  expect(probed(space, face, [4, 4, 2], [0, 0, -1])).toEqual([]);
  expect(probed(space, face, [0, 1, 1], [1, 0, 0])).toEqual([]);
});

test("no ray slips between warped faces, and a large solid is probed and located", () => {
  const complex = GeoComplex.fromSnapshot(torus(40, { solid: true, twist: 0.3 }));
  expect(complex.warped().length).toBeGreaterThan(1000);
  const random = seeded(1);
  for (let run = 0; run < 100; run++) {
    const at = fill(3, (axis) => (axis < 2 ? 6 : 2) * (random() - 0.5));
    const depth = 1 - Math.hypot(Math.hypot(at[0], at[1]) - 2, at[2]);
    if (Math.abs(depth) < 0.05) continue;
    expect(complex.locate(at).length).toBe(Number(depth > 0));
    const line = new Line(
      at,
      fill(3, () => random() - 0.5),
    );
    const crossings = complex.raycast(line, { dim: 2 });
    const inside = [...complex.probe(line, complex.cells(3)[0])];
    expect(inside.some(([start, end]) => start < 0 && end > 0)).toBe(depth > 0);
    if (depth > 0) expect(crossings.length).toBeGreaterThan(0);
    expect(Math.abs(complex.nearest(at, { dim: 2 }).distance - Math.abs(depth))).toBeLessThan(0.03);
  }
});

describe("overlaps", () => {
  const turned =
    (angle) =>
    ([x, y]) => [x * Math.cos(angle) - y * Math.sin(angle) + 1000, x * Math.sin(angle) + y * Math.cos(angle)];
  const notch = (slack) => [
    [3, 2 - slack],
    [6, 2 - slack],
    [6, 7],
    [3, 7],
  ];
  const cases = [
    ["a room that fills the notch", notch(0), 0],
    ["a room that reaches just past the notch", notch(1e-5), 1],
    ["a room in the courtyard", square(1, 3, 1), 0],
    ["a room in the courtyard's wall", square(1.5, 3, 1), 1],
    ["a small room inside", square(7, 3, 1), 1],
    ["a copy", U, 1],
    [
      "a bar across both wings",
      [
        [-1, 5.5],
        [10, 5.5],
        [10, 5.6],
        [-1, 5.6],
      ],
      1,
    ],
    [
      "a hook around a wing",
      [
        [9, 0],
        [10, 0],
        [10, 7],
        [5, 7],
        [5, 3],
        [6, 3],
        [6, 6],
        [9, 6],
      ],
      0,
    ],
  ];
  test.each(cases)("%s, drawn offline", (_, outline, count) => {
    for (const dimension of [2, 3, 4])
      for (const angle of [0, 0.4]) {
        const [ada, bob] = [create(dimension), create(dimension, { author: "bob" })];
        prism(ada, U.map(turned(angle)), [square(1, 3, 1).map(turned(angle))]);
        prism(bob, outline.map(turned(angle)));
        ada.merge(bob.save());
        expect(ada.overlaps().length, `${dimension}D, turned by ${angle}`).toBe(count);
      }
  });

  test.each([2, 3])("two parcels with a long jagged border in %iD, which one corner may cross", (dimension) => {
    for (const reach of [0, 1e-4]) {
      const border = (shift) => fill(201, (i) => [i, (i % 2) + Math.sin(i) / 4 + (i === 77 ? shift : 0)]);
      const [ada, bob] = [create(dimension), create(dimension, { author: "bob" })];
      prism(ada, [...border(reach), [200, -5], [0, -5]]);
      prism(bob, [...border(0), [200, 5], [0, 5]]);
      ada.merge(bob.save());
      expect(ada.overlaps().length).toBe(reach ? 1 : 0);
    }
  });

  test("neighbours overlap once one is folded over the other", () => {
    const plan = create(2);
    plan.insert(
      mesh(
        [
          [0, 0],
          [4, 0],
          [2, 3],
          [2, -3],
        ],
        [
          [0, 1, 2],
          [0, 1, 3],
        ],
      ),
    );
    expect(plan.overlaps()).toEqual([]);
    plan.move(plan.locate([2, -3])[0], [9, 1]);
    expect(plan.overlaps()).toEqual([plan.cells(2)]);
  });
});

test("rooms inserted side by side have coincident corners and walls", () => {
  const [ada, bob] = [create(2), create(2, { author: "bob" })];
  ada.addBox([0, 0], [4, 3]);
  bob.addBox([4 + 1e-10, 0], [7, 3]);
  ada.insert(bob.toJSON());
  expect(ada.coincident().map((group) => group.map((id) => ada.dimOf(id)))).toEqual([
    [0, 0],
    [0, 0],
    [1, 1],
  ]);
  expect(ada.overlaps()).toEqual([]);
  ada.weld();
  expect(ada.coincident()).toEqual([]);
});

test("moving a corner of a box warps the faces that it leaves", () => {
  const space = create(3);
  space.addBox([0, 0, 0], [1, 1, 1]);
  space.move(space.locate([1, 1, 1])[0], [1, 1, 2]);
  expect(space.warped().map((id) => space.bounds(id))).toEqual([{ min: [0, 0, 1], max: [1, 1, 2] }]);
});

test.each([3, 4])("a warped %iD cell holds just the points that a probe runs through", (dimension) => {
  const random = seeded(dimension);
  const complex = create(dimension);
  const id = complex.addBox(
    fill(dimension, () => 0),
    fill(dimension, () => 1),
  );
  for (const vertex of complex.cells(0))
    complex.move(
      vertex,
      complex.position(vertex).map((x) => x + 0.4 * random()),
    );
  for (let i = 0; i < 40; i++) {
    const line = new Line(
      fill(dimension, () => 0.5 + 0.4 * random()),
      fill(dimension, () => random() - 0.5),
    );
    const inside = complex.probe(line, id);
    const found = [inside.getSup() - 1e-4, inside.getSup() + 1e-4].map((at) => complex.locate(line.pointAt(at)));
    expect(found).toEqual([[id], []]);
  }
});

test("the nearest point of a large solid is that of its nearest face, and costs only the faces near it", () => {
  const random = seeded(1);
  const complex = GeoComplex.fromSnapshot(torus(40, { solid: true }));
  const points = fill(20, () => [random() * 8 - 4, random() * 8 - 4, 1 + random()]);
  const distances = (dim) => rounded(points.map((point) => complex.nearest(point, { dim }).distance));
  const ofSolid = distances(3);
  expect(complex.shapes.computed).toBeLessThan(400);
  expect(ofSolid).toEqual(distances(2));
  expect(complex.nearest([2, 0, 0], { dim: 3 }).distance).toBe(0);
});

test("a probe holds the corner that its line is aimed at, millions of units away", () => {
  const random = seeded(1);
  for (let run = 0; run < 100; run++) {
    const plan = create(2);
    const far = () => [5e6 * (1 + random()), 5e6 * (1 + random())];
    const corners = [[random(), random()], far(), far()];
    const face = plan.addPolygon(corners);
    const line = new Line(
      corners[0],
      corners[1].map((x, axis) => x - corners[0][axis]),
    );
    const length = Math.hypot(...corners[1].map((x, axis) => x - corners[0][axis]));
    expect(plan.probe(line, face).checkPoint(length), `run ${run}`).toBe("BOUNDARY");
  }
});
