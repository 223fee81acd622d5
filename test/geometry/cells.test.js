import { describe, expect, it } from "vitest";
import { AffineSpace, HyperPlane, ImplicitGeometry, Line, Plane, Point, Vector } from "../../core/index.js";
import { seeded } from "../support/random.js";
import { blob, codeOf, create, measureOf, rectangle } from "./support.js";

function polygon(ring, holes, dimension = 2) {
  const complex = create(dimension);
  return complex.geometry(complex.addPolygon(ring, { holes }));
}

function segment(a, b) {
  const complex = create(a.length);
  return complex.geometry(complex.addCell([complex.addVertex(a), complex.addVertex(b)]));
}

const flatAt = (z, ring) => ring.map((point) => [...point, z]);
const court = () => polygon(rectangle(0, 0, 6, 6), [rectangle(2, 2, 4, 4)]);

function bent(corner) {
  const face = polygon(flatAt(0, rectangle(0, 0, 2, 2)), [], 3);
  face.complex.move(face.complex.locate([2, 2, 0])[0], corner);
  return face;
}

describe("every pair of geometries", () => {
  const solid = create(3);
  const ring = polygon(flatAt(1, rectangle(0, 0, 6, 6)), [flatAt(1, rectangle(2, 2, 4, 4))], 3);
  const collapsed = bent([2, 2, 0]);
  collapsed.complex.transform(
    [collapsed.id],
    [
      [1, 0, 0, 0],
      [0, 0, 0, 0],
      [0, 0, 1, 0],
    ],
  );
  const zoo = Object.entries({
    point: new Point([1, 1, 1]),
    "0D space": new AffineSpace([1, 1, 1]),
    line: new Line([0, 3, 1], [1, 0, 0]),
    diagonal: new Line([0, 0, 0], [1, 1, 1]),
    plane: new Plane(
      [0, 0, 1],
      [
        [1, 0, 0],
        [1, 1, 0],
      ],
    ),
    hyperplane: new HyperPlane([0, 1, 0], 3),
    slope: new HyperPlane([1, 1, 1], 3),
    everything: new AffineSpace(
      [0, 0, 0],
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    ),
    edge: segment([1, 1, 1], [5, 1, 1]),
    ring,
    wall: polygon(
      [
        [0, 3, 0],
        [6, 3, 0],
        [6, 3, 2],
        [0, 3, 2],
      ],
      [],
      3,
    ),
    box: solid.geometry(solid.addBox([0, 0, 0], [3, 3, 3])),
    segments: ring.intersection(new Line([0, 3, 1], [1, 0, 0])),
    faces: ring.intersection(polygon(flatAt(1, rectangle(-1, 2.5, 7, 3.5)), [], 3)),
    warped: bent([2, 2, 1]),
    collapsed,
    "2D point": new Point([1, 1]),
    "2D face": court(),
  });
  const pairs = zoo.flatMap(([first, a]) => zoo.map(([second, b]) => [`${first} and ${second}`, a, b]));

  it("answers each can… truthfully, and says no only where documented", () => {
    const operations = { canContain: "contains", canBeContainedIn: "isContainedIn", canIntersect: "intersection" };
    for (const [name, a, b] of pairs) {
      const unflat = /warped|collapsed/.test(name) && [a, b].every((each) => each.complex && each.dim() > 1);
      const can = a.outerDim() === b.outerDim() && !unflat;
      for (const [question, operation] of Object.entries(operations)) {
        const outcome = [a[question](b), codeOf(() => a[operation](b))];
        expect(outcome, `${operation} of ${name}`).toEqual([can, can ? undefined : "unsupported-operation"]);
      }
    }
  });

  it("answers canContain truthfully for coordinates too", () => {
    for (const [name, geometry] of zoo)
      for (const coords of [
        [1, 1],
        [1, 1, 1],
      ])
        for (const value of [coords, new Vector(coords)]) {
          const can = coords.length === geometry.outerDim();
          const outcome = [geometry.canContain(value), codeOf(() => geometry.contains(value))];
          expect(outcome, name).toEqual([can, can ? undefined : "unsupported-operation"]);
        }
  });

  it("meets in the same set either way round, which both contain", () => {
    for (const [name, a, b] of pairs.filter(([name, a, b]) => a.canIntersect(b) && !/warped|collapsed/.test(name))) {
      const [ab, ba] = [a.intersection(b), b.intersection(a)];
      expect(ab?.dim(), name).toBe(ba?.dim());
      expect(a.contains(b), name).toBe(b.isContainedIn(a));
      expect(a.contains(b), name).toBe(ab?.contains(b) ?? false);
      if (ab) expect([a.contains(ab), b.contains(ab), ab.contains(ba)], name).toEqual([true, true, true]);
    }
  });
});

describe("cells that are not convex", () => {
  it("does not contain what spans its hole", () => {
    const inner = [rectangle(0, 0, 6, 2), rectangle(1, 1, 5, 5), rectangle(2, 2, 4, 4)].map((ring) => polygon(ring));
    inner.push(segment([0, 2], [6, 2]), segment([1, 3], [5, 3]), court());
    expect(inner.map((other) => court().contains(other))).toEqual([true, false, false, true, false, true]);
    expect(
      court()
        .intersection(inner[2])
        .parts.map((part) => part.dim()),
    ).toEqual([1, 1, 1, 1]);
    expect(court().intersection(segment([6, 6], [9, 7])).coords).toEqual([6, 6]);
    expect(court().intersection(polygon(rectangle(2.5, 2.5, 3, 3)))).toBeNull();
  });

  it("overlap in one cell where the overlap is connected", () => {
    const overlap = court().intersection(polygon(rectangle(1, 1, 7, 7), [rectangle(4.5, 4.5, 5, 5)]));
    expect([overlap.complex.measure(overlap.id), overlap.complex.rings(overlap.id).length]).toEqual([20.75, 3]);
  });

  it.each([
    [2, 9, 40],
    [3, 8, 12],
    [4, 3, 2],
  ])("overlap in %iD by what their unit boxes do", (dimension, count, seeds) => {
    for (let seed = 0; seed < seeds; seed++) {
      const random = seeded(seed);
      const far = seed % 3 ? 0 : 5412345.678;
      const [a, b] = [far, far + random.pick([0, 0.25, 1])].map((shift) => blob(random, dimension, count, shift));
      const common = (p, q) => p.reduce((product, x, i) => product * Math.max(0, 1 - Math.abs(x - q[i])), 1);
      const expected = a.corners.flatMap((p) => b.corners.map((q) => common(p, q))).reduce((sum, x) => sum + x);
      expect(measureOf(a.cell.intersection(b.cell), dimension), `seed ${seed}`).toBeCloseTo(expected, 6);
    }
  });

  it("meets a flat of any dimension", () => {
    const space = create(4);
    const tesseract = space.geometry(space.addBox([0, 0, 0, 0], [1, 1, 1, 1]));
    const vectors = [
      [1, 1, 0, 0],
      [0, 0, 1, 0],
      [0, 0, 0, 1],
    ];
    for (const dim of [1, 2, 3]) {
      const flat = new AffineSpace([0.5, 0.5, 0.5, 0.5], vectors.slice(0, dim));
      expect(measureOf(tesseract.intersection(flat), dim)).toBeCloseTo(Math.SQRT2, 12);
    }
  });
});

describe("members", () => {
  it("draws holes against the outline, under a transform", () => {
    const areas = court()
      .toShape([2, 0, 0, 1, 100, 0])
      .split("Z")
      .filter(Boolean)
      .map((path) => {
        const ring = path
          .slice(1)
          .split("L")
          .map((pair) => pair.split(" ").map(Number));
        return ring.reduce((sum, [x, y], i) => sum + (x * ring.at(i - 3)[1] - y * ring.at(i - 3)[0]) / 2, 0);
      });
    expect(areas).toEqual([72, -8]);
    expect(
      segment([3, 4, 5], [0, 1, 2]).toShape([
        [1, 0, 0, 0],
        [0, 0, 1, 0],
      ]),
    ).toBe("M3 5L0 2");
  });

  it("has the normal of its orientation", () => {
    const ring = flatAt(7, rectangle(0, 0, 1, 1));
    const cells = [polygon(ring, [], 3), polygon(ring.toReversed(), [], 3), segment([0, 0], [2, 0])];
    expect(cells.map((cell) => cell.getNormal().coords)).toEqual([
      [0, 0, 1],
      [0, 0, -1],
      [0, -1],
    ]);
    expect(codeOf(() => court().getNormal())).toBe("unsupported-operation");
  });

  it("localizes its own points, keeping distances", () => {
    const face = court();
    expect(face.localization(face.getOrigin()).coords).toEqual([0, 0]);
    expect(Math.hypot(...face.localization([3, 4]).coords)).toBeCloseTo(5, 12);
    expect(face.localization([3, 3])).toBeNull();
  });

  it("gives rays that start at the point and stay inside, from a needle's tip too", () => {
    const random = seeded(1);
    const needle = polygon([
      [0, 0],
      [100, 0],
      [100, 0.001],
    ]);
    for (const [cell, origin] of [
      [court(), [1, 3]],
      [court(), [2, 2]],
      [needle, [0, 0]],
      [bent([2, 2, 1]), [2, 2, 1]],
    ]) {
      const ray = cell.getRandomRay(origin, random);
      expect([ray.dim(), ray.getOrigin().coords, cell.contains(ray)]).toEqual([1, origin, true]);
    }
    expect(codeOf(() => court().getRandomRay([3, 3]))).toBe("invalid-argument");
  });

  it("follows its cell, and says when that is gone", () => {
    const { complex, id } = court();
    const view = new ImplicitGeometry(complex, complex.cell(id));
    complex.translate([id], [10, 0]);
    expect([view.contains([1, 1]), view.contains([11, 1])]).toEqual([false, true]);
    complex.cut(new HyperPlane([0, 1], 3));
    expect(codeOf(() => view.contains([11, 1]))).toBe("several-cells");
    expect(codeOf(() => new ImplicitGeometry(complex, "nothing"))).toBe("unknown-cell");
  });
});

it("reads no more of a long outline than lies near what it is compared with", () => {
  const turns = Array.from({ length: 2000 }, (_, i) => (i * Math.PI) / 1000);
  const disc = polygon(turns.map((turn) => [100 * Math.cos(turn), 100 * Math.sin(turn)]));
  expect([disc.contains(disc), disc.intersection(disc) === disc]).toEqual([true, true]);
  expect(disc.contains(polygon(rectangle(0, 0, 1, 1)))).toBe(true);
  expect(disc.intersection(polygon(rectangle(200, 0, 201, 1)))).toBeNull();
  expect(disc.complex.shapes.computed).toBeLessThan(20);
});

it("contains its own edges, though they run from near zero to far away", () => {
  const random = seeded(3);
  for (let i = 0; i < 100; i++) {
    const far = () => 1e9 * (1 + random());
    const triangle = polygon([
      [random(), random()],
      [far(), -far()],
      [far(), far()],
    ]);
    const { complex } = triangle;
    for (const edge of complex.cells(1)) expect(triangle.contains(complex.geometry(edge))).toBe(true);
  }
});
