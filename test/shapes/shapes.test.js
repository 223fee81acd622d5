import { describe, expect, test } from "vitest";
import { GeoComplex, HyperPlane } from "../../core/index.ts";
import { box, halfSpaces, hull, polygon, product, pyramid, strip } from "../../core/shapes/index.ts";
import { codeOf } from "../support/complexes.js";
import { seeded } from "../support/random.js";

/** The counts of a valid, flat shape, and the measure of its highest cell. */
function summary(snapshot) {
  const complex = GeoComplex.fromSnapshot(snapshot);
  expect([complex.validate(), complex.warped()]).toEqual([[], []]);
  return [complex.counts(), Number(complex.measure(complex.cells().at(-1)).toPrecision(9))];
}

const lattice = (dimension, side) =>
  Array.from({ length: side ** dimension }, (_, index) =>
    Array.from({ length: dimension }, (_, axis) => Math.floor(index / side ** axis) % side),
  );

/** Turns points by seeded angles, so that none of their planes stays exact. */
function turned(points, random) {
  const turns = points[0].map(() => 6 * random());
  return points.map((point) =>
    turns.reduce((p, angle, i) => {
      const k = (i + 1) % p.length;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return Object.assign([...p], { [i]: cos * p[i] - sin * p[k], [k]: sin * p[i] + cos * p[k] });
    }, point),
  );
}

const planes = (...list) => list.map((numbers) => new HyperPlane(numbers.slice(0, -1), numbers.at(-1)));

describe("hull", () => {
  test.for([
    [1, 5, [2, 1], 4],
    [2, 9, [4, 4, 1], 64],
    [3, 6, [8, 12, 6, 1], 125],
    [4, 4, [16, 32, 24, 8, 1], 81],
    [5, 2, [32, 80, 80, 40, 10, 1], 1],
  ])("of a lattice in %iD is a cube, also when turned and far away", ([dimension, side, counts, measure]) => {
    const points = lattice(dimension, side);
    expect(summary(hull([...points, ...points]))).toEqual([counts, measure]);
    for (let seed = 0; seed < 2 && dimension > 1; seed++) {
      const [farCounts, farMeasure] = summary(
        hull(turned(points, seeded(seed)).map((point) => point.map((x) => x + 1e5 * seed))),
      );
      expect(farCounts).toEqual(counts);
      expect(farMeasure).toBeCloseTo(measure, 5);
    }
  });

  test("of the 600-cell's corners, taken as planes, bounds the 120-cell", () => {
    const phi = (1 + Math.sqrt(5)) / 2;
    const isEven = (order) =>
      order.reduce((sum, x, i) => sum + order.slice(0, i).filter((y) => y > x).length, 0) % 2 === 0;
    const orders = lattice(4, 4).filter((order) => new Set(order).size === 4 && isEven(order));
    const corners = [
      [2, 0, 0, 0],
      [1, 1, 1, 1],
      [phi, 1, 1 / phi, 0],
    ].flatMap((seed) =>
      orders.flatMap((order) => lattice(4, 2).map((signs) => order.map((k, i) => seed[k] * (signs[i] ? 1 : -1)))),
    );
    expect(summary(hull(corners))[0]).toEqual([120, 720, 1200, 600, 1]);
    const cell120 = halfSpaces(corners.map((corner) => new HyperPlane(corner, 2)));
    expect(summary(cell120)[0]).toEqual([600, 1200, 720, 120, 1]);
    expect(summary(hull(cell120.cells.flatMap(({ position }) => (position ? [position] : []))))).toEqual(
      summary(cell120),
    );
  });

  test("of points that span less than their space is a lower cell", () => {
    const flat = lattice(2, 3).map(([x, y]) => [x, y, 0]);
    expect(summary(hull(turned(flat, seeded(1))))).toEqual([[4, 4, 1, 0], 4]);
    expect(summary(hull([1, 0, 3, 2].map((t) => [3 * t, 4 * t])))).toEqual([[2, 1, 0], 15]);
    expect(
      summary(
        hull([
          [1, 2],
          [1, 2 + 1e-12],
        ]),
      ),
    ).toEqual([[1, 0, 0], 1]);
  });

  test.for([1e-13, 1e-9, 5e-9, 1e-3])("holds all its points, with noise of %f", (noise) => {
    const random = seeded(7);
    for (const dimension of [2, 3, 4]) {
      const points = lattice(dimension, 7 - dimension).map((point) => point.map((x) => x + noise * (random() - 0.5)));
      const complex = GeoComplex.fromSnapshot(hull(points));
      expect(complex.validate()).toEqual([]);
      expect(complex.measure(complex.cells(dimension)[0]) / (6 - dimension) ** dimension).toBeCloseTo(1, 2);
      expect(points.filter((point) => complex.nearest(point).distance > 1e-8)).toEqual([]);
    }
  });

  test("of two rims of many points is a prism", () => {
    const sides = 3400;
    const points = Array.from({ length: 2 * sides }, (_, i) => {
      const angle = (2 * Math.PI * (i >> 1)) / sides;
      return [Math.cos(angle), Math.sin(angle), i % 2];
    });
    const prism = GeoComplex.fromSnapshot(hull(points));
    expect(prism.counts()).toEqual([2 * sides, 3 * sides, sides + 2, 1]);
    expect(prism.measure(prism.cells(3)[0])).toBeCloseTo((sides / 2) * Math.sin((2 * Math.PI) / sides), 9);
  });

  test("refuses what is no list of points", () => {
    const calls = [[], [[0, 0], [1]], [[NaN]], [Array(9).fill(0)]].map((points) => () => hull(points));
    expect(calls.map(codeOf)).toEqual(["invalid-argument", "wrong-dimension", "not-finite", "wrong-dimension"]);
  });
});

describe("halfSpaces", () => {
  test("passes over planes that are repeated, far away or only touch", () => {
    const square = planes([1, 0, 500002], [-1, 0, -500000], [0, 1, 4000003], [0, -1, -4000000]);
    const shape = halfSpaces([...planes([1, 1, 1e9], [1, 1, 4500005], [2, 0, 1000004]), ...square]);
    expect(summary(shape)).toEqual([[4, 4, 1], 6]);
    expect(summary(halfSpaces(planes([1, 3], [-1, 1], [1, 7])))).toEqual([[2, 1], 4]);
    const roof = planes([0, 0, -1, 0], [1, 0, 1, 1], [-1, 0, 1, 1], [0, 1, 1, 1], [0, -1, 1, 1]);
    expect(summary(halfSpaces(roof))).toEqual([[5, 8, 5, 1], 1.33333333]);
  });

  test.for([
    ["a half plane", "open-boundary", planes([1, 0, 1])],
    ["a band", "open-boundary", planes([1, 0, 1], [-1, 0, 1])],
    ["half a band", "open-boundary", planes([1, 0, 1], [-1, 0, 1], [0, 1, 0])],
    ["nothing", "degenerate-cell", planes([-1, 0, 0], [0, -1, 0], [1, 1, -1])],
    ["a point", "degenerate-cell", planes([-1, 0, 0], [0, -1, 0], [1, 1, 0])],
    ["a segment", "degenerate-cell", planes([1, 0, 0], [-1, 0, 0], [0, 1, 1], [0, -1, 1])],
    ["no planes", "invalid-argument", []],
  ])("refuses %s", ([, code, given]) => expect(codeOf(() => halfSpaces(given))).toBe(code));
});

describe("strip", () => {
  test("has mitred corners, cut off where they are sharp", () => {
    expect(
      summary(
        strip(
          [
            [0, 0],
            [10, 0],
            [10, 5],
          ],
          2,
        ),
      ),
    ).toEqual([[6, 6, 1], 30]);
    expect(
      summary(
        strip(
          [
            [0, 0],
            [100, 0],
            [0, 20],
          ],
          1,
        ),
      )[0],
    ).toEqual([7, 7, 1]);
  });

  test("along a closed path is a ring, and in space lies in the path's plane", () => {
    const loop = [
      [0, 0],
      [10, 0],
      [10, 8],
      [0, 8],
      [0, 0],
    ];
    expect(summary(strip(loop, 1))).toEqual([[8, 8, 1], 36]);
    expect(summary(strip(loop.map(([x, z]) => [x, 3, z]).reverse(), 1))).toEqual([[8, 8, 1, 0], 36]);
    expect(
      summary(
        strip(
          [
            [0, 0, 3],
            [10, 0, 3],
          ],
          2,
        ),
      ),
    ).toEqual([[4, 4, 1, 0], 20]);
  });

  test("follows a bend that is tighter than it is wide, but refuses to cross itself", () => {
    const bend = Array.from({ length: 9 }, (_, i) => [
      0.1 * Math.sin((i * Math.PI) / 16),
      0.1 - 0.1 * Math.cos((i * Math.PI) / 16),
    ]);
    expect(summary(strip([[-10, 0], ...bend, [0.1, 10]], 2))[1]).toBeCloseTo(
      2 * 20.1 - 1.1 ** 2 * (1 - Math.PI / 4),
      2,
    );
    expect(
      codeOf(() =>
        strip(
          [
            [0, 0],
            [10, 0],
            [5, 5],
            [5, -5],
          ],
          1,
        ),
      ),
    ).toBe("self-crossing");
  });
});

test("products and pyramids rise in dimension", () => {
  const frame = polygon(
    [
      [0, 0],
      [3, 0],
      [3, 3],
      [0, 3],
    ],
    {
      holes: [
        [
          [1, 1],
          [2, 1],
          [2, 2],
          [1, 2],
        ],
      ],
    },
  );
  frame.cells.at(-1).attributes = { use: "court" };
  const prism = product(frame, box([0], [2]));
  expect(summary(prism)).toEqual([[16, 24, 10, 1], 16]);
  expect(prism.cells.flatMap(({ dim, attributes }) => (attributes ? [[dim, attributes]] : []))).toEqual([
    [3, { use: "court" }],
  ]);
  expect(summary(pyramid(box([0, 0, 0], [1, 2, 3]), [0, 0, 0, 2]))).toEqual([[9, 20, 18, 7, 1], 3]);
  expect(codeOf(() => pyramid(frame, [5, 5, 0]))).toBe("degenerate-cell");
  expect(codeOf(() => product(prism, product(prism, prism)))).toBe("wrong-dimension");
});
