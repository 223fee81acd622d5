import { describe, expect, it } from "vitest";
import { IntervalsSet, OrientedPoint, Vector1D } from "../../core/geometry/index.js";
import { seeded } from "../support/random.js";
import { codeOf } from "./support.js";

const of = (...pairs) => IntervalsSet.of(pairs);
const end = (x, direct) => new OrientedPoint(x, direct).wholeHyperplane();

/** Ends on a grid, nudged by about the tolerance, so that near misses chain; some are infinite, some coincide. */
function randomSet(random) {
  const place = () => (random() < 0.1 ? random.pick([-Infinity, Infinity]) : random.int(8) + random.int(4) * 0.7e-9);
  const pairs = Array.from({ length: random.int(4) }, () => [place(), place()].sort((a, b) => a - b));
  return IntervalsSet.of(pairs, random.pick([1e-9, 1e-9, 1e-10]));
}

function forRandomSets(check) {
  for (let seed = 0; seed < 500; seed++) {
    const random = seeded(seed);
    check(randomSet(random), randomSet(random), randomSet(random));
  }
}

const expectSame = (a, b) => expect([...a]).toEqual([...b]);

describe("set operations", () => {
  it("agree with logic at sample points", () => {
    forRandomSets((a, b) => {
      for (let x = -0.5; x < 9; x++) {
        const [p, q] = [a.contains(x), b.contains(x)];
        const results = [a.union(b), a.intersection(b), a.difference(b), a.complement()];
        expect(results.map((set) => set.contains(x))).toEqual([p || q, p && q, p && !q, !p]);
      }
    });
  });

  it("give exactly the same in any order", () => {
    forRandomSets((a, b, c) => {
      expectSame(a.union(b).union(c), c.union(a).union(b));
      expectSame(a.intersection(b).intersection(c), c.intersection(a).intersection(b));
      expectSame(a.difference(b).difference(c), a.difference(c.union(b)));
      expectSame(a.intersection(b.union(c)), a.intersection(b).union(a.intersection(c)));
      expectSame(a.union(b).complement(), a.complement().intersection(b.complement()));
      expectSame(a.complement().complement(), a);
      expect([a.union(a.complement()).isFull(), a.intersection(a.complement()).isEmpty()]).toEqual([true, true]);
      expect(a.union(b).contains(a)).toBe(true);
    });
  });

  it("drop mere contact, and keep a single point", () => {
    expectSame(of([0, 1]).intersection(of([1, 2])), []);
    expectSame(of([0, 1]).difference(of([0, 1 - 1e-12])), []);
    expectSame(of([0, 1]).union(of([1 + 1e-12, 2])), [[0, 2]]);
    expectSame(
      of([0, 1])
        .intersection(of([1, 2]))
        .intersection(of([1, 1])),
      [[1, 1]],
    );
    expect([of([0, 1]).contains(of([1, 1])), of([0, 1]).contains(of([2, 2]))]).toEqual([true, false]);
  });
});

describe("other forms", () => {
  it("round-trips through the tree and the boundary", () => {
    forRandomSets((a) => {
      expectSame(a.buildNew(a.getTree()), a);
      const ends = [...a].flatMap((pair) => pair.flatMap((x, i) => (Number.isFinite(x) ? [end(x, i === 1)] : [])));
      if (!a.isEmpty()) expectSame(IntervalsSet.fromBoundary(ends.reverse(), a.getTolerance()), a);
    });
    expect(IntervalsSet.fromBoundary([]).isFull()).toBe(true);
  });

  it("reads a tree that is 100,000 deep", () => {
    let tree = false;
    for (let x = 100_000; x > 0; x--) tree = { cut: new OrientedPoint(x, true), minus: x % 2 === 0, plus: tree };
    expect(IntervalsSet.fromTree(tree).getSize()).toBe(50_000);
  });

  it("mirrors unbounded sets", () => {
    const mirrored = of([1, 2], [5, Infinity]).applyTransform((v) => Vector1D.ONE.subtract(2, v));
    expectSame(mirrored, [
      [-Infinity, -9],
      [-3, -1],
    ]);
  });
});

describe("measures", () => {
  it("has a barycenter only when bounded and not empty", () => {
    const sets = [of([0, 1], [2, 5]), of([1, 1], [3, 3]), of(), of([0, Infinity]), new IntervalsSet()];
    expect(sets.map((set) => set.getBarycenter().getX())).toEqual([2.75, 2, NaN, NaN, NaN]);
  });

  it("projects to the nearest finite bound, if there is one", () => {
    const project = (set, x) => [set.projectToBoundary(x).getProjected()?.getX(), set.projectToBoundary(x).getOffset()];
    const set = of([-Infinity, 1], [4, 6]);
    expect([-9, 2, 4.5, 6, 8].map((x) => project(set, x))).toEqual([
      [1, -10],
      [1, 1],
      [4, -0.5],
      [6, 0],
      [6, 2],
    ]);
    expect([of(), new IntervalsSet()].map((each) => project(each, 0))).toEqual([
      [undefined, Infinity],
      [undefined, -Infinity],
    ]);
  });

  it("knows its side of a point", () => {
    const sides = [0, 1.5, 2].map((x) => of([1, 2]).side(new OrientedPoint(x, true)));
    expect([...sides, of().side(new OrientedPoint(0, true))]).toEqual(["PLUS", "BOTH", "MINUS", "HYPER"]);
    expect([of([1, 2]).intersection(end(3, true)), of([1, 2]).intersection(end(2, true)).getSize()]).toEqual([null, 0]);
  });

  it("refuses bounds out of order, and other nonsense", () => {
    const calls = [
      () => of([2, 1]),
      () => of([NaN, 1]),
      () => new IntervalsSet(-1),
      () => IntervalsSet.fromTree({}),
      () => of().union(1),
    ];
    expect(new Set(calls.map(codeOf))).toEqual(new Set(["invalid-argument"]));
  });
});

it("hashes equal 1D vectors alike", () => {
  const hash = (x) => new Vector1D(x).hashCode();
  expect([hash(0), hash(NaN), hash(0.1)]).toEqual([hash(-0), hash(-NaN), hash(0.1)]);
  expect(new Set([0, NaN, 1, -1, 1 + Number.EPSILON].map(hash)).size).toBe(5);
});

it("contains a set as the two are read, however they were made", () => {
  const opened = of([0, 9]).difference(of([4, 6], [2, 2]));
  expect([of([4, 4]), of([2, 2]), of([0, 4], [6, 9]), of([3, 7])].map((set) => opened.contains(set))).toEqual([
    true,
    true,
    true,
    false,
  ]);
  const contact = of([0, 1]).intersection(of([1, 2]));
  expect(
    of([1, 1])
      .intersection(of([5, 6]))
      .contains(contact),
  ).toBe(true);
});

it("asks a transform only about points of the set", () => {
  const log = (v) => Math.log(Math.abs(v.getX()) - 1);
  expect([...of([2, Infinity]).applyTransform(log)]).toEqual([[0, Infinity]]);
  expect([...of([-Infinity, -2]).applyTransform(log)]).toEqual([[0, Infinity]]);
});

it("refuses arguments of the wrong kind", () => {
  const calls = [
    () => IntervalsSet.of(),
    () => IntervalsSet.of([0, 1]),
    () => IntervalsSet.fromBoundary(3),
    () => of().side(3),
    () => of().applyTransform(2),
    () => new OrientedPoint(1),
    () => new OrientedPoint(1, true).sameOrientationAs(),
    () => Vector1D.ONE.scalarMultiply(Vector1D.ONE),
    () => Vector1D.ONE.add(Vector1D.ONE, 2),
    () => Vector1D.ONE.moveTowards(Vector1D.ZERO),
    () => Vector1D.ONE.toString("en"),
    () => Vector1D.distance(null, Vector1D.ONE),
  ];
  for (const call of calls) expect(codeOf(call), `${call}`).toBe("invalid-argument");
});
