import { describe, expect, it } from "vitest";
import { AffineSpace, HyperPlane, Line, Plane, Point, Vector } from "../../core/geometry/index.js";
import { toHyperPlane, toLine } from "../../core/geometry/arguments.js";
import { add, combine, determinant, distance, dot, norm, toCoords } from "../../core/geometry/vectors.js";
import { seeded } from "../support/random.js";
import { codeOf } from "./support.js";

const vectorsOf = (random, count, n) =>
  Array.from({ length: count }, () => Array.from({ length: n }, () => 2 * random() - 1));
const generatorsOf = (space) => Array.from({ length: space.dim() }, (_, i) => space.getGenerator(i).coords);
const same = (a, b) => a.contains(b) && b.contains(a);

function forRandomSpaces(check) {
  for (let seed = 0; seed < 600; seed++) {
    const random = seeded(seed);
    const n = 1 + (seed % 8);
    const far = [1, 1e4, 1e8][seed % 3];
    check({ random, n, far, origin: vectorsOf(random, 1, n)[0].map((x) => x * far) });
  }
}

describe("an affine space of any dimension, near or far", () => {
  it("finds the weights that made a point, and projects orthogonally", () => {
    forRandomSpaces(({ random, n, far, origin }) => {
      const vectors = vectorsOf(random, 1 + random.int(n), n);
      const space = new AffineSpace(origin, vectors);
      const point = combine(origin, vectorsOf(random, 1, vectors.length)[0], vectors);
      expect(distance(combine(origin, space.localization(point).coords, vectors), point)).toBeLessThan(1e-12 * far);

      const outside = add(point, vectorsOf(random, 1, n)[0]);
      const foot = space.project(outside);
      expect([space.contains(foot), space.contains(outside)]).toEqual([true, vectors.length === n]);
      const drop = outside.map((x, i) => x - foot.coords[i]);
      for (const vector of vectors) expect(Math.abs(dot(vector, drop))).toBeLessThan(1e-14 * far);
    });
  });

  it("obeys dim(A ∩ B) + dim(A + B) = dim A + dim B", () => {
    forRandomSpaces(({ random, n, far, origin }) => {
      const shared = vectorsOf(random, random.int(n), n);
      const [a, b] = [0, 1].map(() => {
        const vectors = [...vectorsOf(random, random.int(n - shared.length + 1), n), ...shared];
        return new AffineSpace(combine(origin, vectorsOf(random, 1, vectors.length)[0], vectors), vectors, 1e-11 * far);
      });
      const [meeting, hull] = [a.intersection(b), a.copy()];
      hull.add(b);
      expect(meeting.dim() + hull.dim()).toBe(a.dim() + b.dim());
      expect([a.contains(meeting), b.contains(meeting), hull.contains(a), hull.contains(b)]).not.toContain(false);
      expect(same(meeting, b.intersection(a))).toBe(true);
    });
  });

  it("has a right-handed unit normal, and rays that stay inside", () => {
    forRandomSpaces(({ random, n, origin }) => {
      if (n === 1) return;
      const plane = new HyperPlane(vectorsOf(random, 1, n)[0], origin[0]);
      for (const space of [plane, new AffineSpace(origin, vectorsOf(random, n - 1, n))]) {
        const normal = space.getNormal(space.getOrigin()).coords;
        expect(norm(normal)).toBeCloseTo(1, 14);
        expect(determinant([normal, ...generatorsOf(space)])).toBeGreaterThan(0);
        const ray = space.getRandomRay(space.getOrigin(), random);
        expect([ray.dim(), ray.isContainedIn(space)]).toEqual([1, true]);
        expect(ray.getOrigin().coords).toEqual(space.getOrigin().coords);
      }
    });
  });
});

describe("hard input", () => {
  it.each([20, 30, 40])("keeps the plane of two vectors that differ by 2^-%i", (bits) => {
    const [u, w] = [
      [3, 5, 7],
      [1, -2, 1],
    ];
    const plane = new Plane([0, 0, 0], [u, combine(u, [2 ** -bits * 4], [w])]);
    expect(plane.contains(w.map((x) => x * 1000))).toBe(true);
    expect(distance(plane.getNormal().coords, new Plane([0, 0, 0], [u, w]).getNormal().coords)).toBeLessThan(1e-15);
  });

  it("drops vectors that depend on others up to rounding, whatever their size", () => {
    for (const size of [1e-200, 1, 1e200]) {
      const [u, v] = [
        [0.1, 0.2, 0.3],
        [0.7, -0.1, 0.9],
      ].map((each) => each.map((x) => x * size));
      expect(new AffineSpace([0, 0, 0], [u, [0, 0, 0], v, combine([0, 0, 0], [0.3, 1.7], [u, v])]).dim()).toBe(2);
    }
  });

  it("sees that two faces of one slope at map coordinates share a plane", () => {
    const onSlope = ([x, y]) => [512345.678 + x, 5412345.678 + y, 400 + 0.3 * x - 0.7 * y];
    const [a, b] = [0, 50.1].map((x) =>
      AffineSpace.through(
        [
          [x, 0],
          [x + 1.1, 0],
          [x + 1.3, 1.7],
          [x, 0.9],
        ].map(onSlope),
      ),
    );
    expect([a.dim(), same(a, b), a.intersection(b).dim()]).toEqual([2, true, 2]);
    expect(a.contains(add(onSlope([1, 1]), [0, 0, 1e-6]))).toBe(false);
  });

  it("tells nearly parallel lines from parallel and skew ones", () => {
    const axis = new Line([0, 0, 0], [1, 0, 0]);
    expect(axis.intersection(new Line([0, 1, 0], [1, -1e-10, 0])).getOrigin().coords[0] / 1e10).toBeCloseTo(1, 9);
    expect(axis.intersection(new Line([0, 1, 0], [1, 0, 0]))).toBeNull();
    expect(axis.intersection(new Line([0, 1, 1e-6], [0, 1, 0]))).toBeNull();
  });
});

describe("members", () => {
  it("keeps a hyperplane's normal and offset as given", () => {
    const plane = new HyperPlane([0, 3, 4], 10);
    expect([plane.normal, plane.offset, plane.getOffset([9, 0, 0])]).toEqual([[0, 3, 4], 10, -2]);
    expect(plane.getNormal().coords).toEqual([0, 0.6, 0.8]);
    expect(new HyperPlane([-2], 6).getOrigin().coords).toEqual([-3]);
  });

  it("measures abscissas as distances", () => {
    const line = new Line([1, 1], [0, 5]);
    expect([line.pointAt(2).coords, line.getAbscissa([7, 3]), line.localization([1, 3]).coords]).toEqual([
      [1, 3],
      2,
      [2],
    ]);
  });

  it("tells vectors from points", () => {
    const floor = new Plane(
      [0, 0, 1],
      [
        [2, 0, 0],
        [0, 1, 0],
      ],
    );
    expect([floor.contains(new Vector([4, 1, 0])), floor.contains([4, 1, 0])]).toEqual([true, false]);
    expect(floor.localization(new Vector([4, 1, 0]))).toStrictEqual(new Vector([2, 1]));
    expect(floor.localization(new Vector([0, 0, 1]))).toBeNull();
  });

  it("enlarges a copy and leaves the original", () => {
    for (const space of [new Line([0, 0, 0], [1, 0, 0]), new HyperPlane([0, 0, 1], 0), new AffineSpace([0, 0, 0])]) {
      const [copy, dim] = [space.copy(), space.dim()];
      copy.add(new Point([0, 0, 2]));
      expect([copy.constructor, copy.dim(), space.dim()]).toEqual([space.constructor, dim + 1, dim]);
      expect(codeOf(() => copy.add(new Vector([0, 0, 1])))).toBe("invalid-argument");
    }
  });

  it("prints and draws itself", () => {
    const lines = [];
    new AffineSpace([1, 2], [[3, 0]]).print((text) => lines.push(text));
    expect(lines).toEqual(["(1, 2) + span([3, 0])"]);
    expect(new Line([1, 2], [3, 0]).toShape(undefined, 10)).toBe("M-9 2L11 2");
    for (const transform of [
      [2, 0, 1, -1, 5, 6],
      { a: 2, b: 0, c: 1, d: -1, e: 5, f: 6 },
      [
        [2, 1, 5],
        [0, -1, 6],
      ],
    ]) {
      expect(new Point([1, 2]).toShape(transform)).toBe("M9 4Z");
    }
    expect(codeOf(() => new Point([1, 2, 3]).toShape())).toBe("unsupported-operation");
  });

  it("takes any space of the right dimension as a hyperplane or a line", () => {
    const plane = toHyperPlane(new Line([0, 2], [-1, 0]), 2);
    expect([plane.normal, plane.offset]).toEqual([[0, 1], 2]);
    expect(same(toLine(plane, 2), plane)).toBe(true);
  });

  it.each([
    ["invalid-argument", () => toCoords("12")],
    ["invalid-argument", () => new Point([1, "2"])],
    ["invalid-argument", () => new Point(null)],
    ["not-finite", () => new Point([1, NaN])],
    ["not-finite", () => new HyperPlane([1, 0], Infinity)],
    ["wrong-dimension", () => new Line([0, 0], [1, 0, 0])],
    ["wrong-dimension", () => toHyperPlane(new HyperPlane([1, 0], 0), 3)],
    ["invalid-argument", () => toHyperPlane(new Line([0, 0, 0], [1, 0, 0]), 3)],
    ["invalid-argument", () => new HyperPlane([0, 0], 1)],
    [
      "invalid-argument",
      () =>
        new Plane(
          [0, 0, 0],
          [
            [1, 0, 0],
            [2, 0, 0],
          ],
        ),
    ],
    ["invalid-argument", () => new Line([0, 0], [1, 0]).getGenerator("length")],
    ["invalid-argument", () => new Line([0, 0], [1, 0]).getRandomRay([0, 1])],
    ["unsupported-operation", () => new Line([0, 0, 0], [1, 0, 0]).getNormal()],
    ["unsupported-operation", () => new Point([0]).localization([0])],
  ])("refuses bad argument %# with %s", (code, call) => expect(codeOf(call)).toBe(code));
});
