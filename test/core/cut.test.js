import { expect, test } from "vitest";
import { HyperPlane } from "../../core/index.ts";
import { U } from "../support/complexes.js";
import { across, create, meet, replicaOf, sizes } from "./support.js";

function hollowCube(cavity) {
  const complex = create(3);
  const boxes = [complex.addBox([0, 0, 0], [4, 4, 4]), complex.addBox(...cavity)];
  complex.addCell(boxes.flatMap((id) => complex.boundary(id).map(({ cell }) => cell)));
  complex.remove(boxes);
  return complex;
}

test.each([1, 2, 3, 4, 5, 6, 7, 8])("a cube of dimension %i is cut in two", (n) => {
  const complex = create(n);
  complex.addBox(Array(n).fill(0), Array(n).fill(1));
  const { below, above, section } = complex.cut(across(n, 0, 0.25));
  expect([below, above, section].map((ids) => sizes(complex, ids))).toEqual([[0.25], [0.75], [1]]);
  expect(complex.counts().reduce((sum, count) => sum + count)).toBe(5 * 3 ** (n - 1));
  expect(complex.validate()).toEqual([]);
});

test("a concave face falls into connected pieces, also when the plane runs along an edge", () => {
  for (const [height, below, above] of [
    [4, [30], [6, 6]],
    [2, [18], [12, 12]],
  ]) {
    const plan = create(2);
    plan.addPolygon(U);
    const pieces = plan.cut(across(2, 1, height));
    expect([pieces.below, pieces.above, pieces.section].map((ids) => sizes(plan, ids))).toEqual([below, above, [3, 3]]);
  }
});

test("a cavity goes to its piece, is cut through, or is only touched", () => {
  const volumes = (plane) => {
    const complex = hollowCube([
      [1, 1, 1],
      [2, 2, 2],
    ]);
    const { below, above, section } = complex.cut(plane);
    expect(complex.validate()).toEqual([]);
    return [below, above, section].flatMap((ids) => sizes(complex, ids));
  };
  expect(volumes(across(3, 0, 3))).toEqual([47, 16, 16]);
  expect(volumes(across(3, 0, 1.5))).toEqual([23.5, 39.5, 15]);
  expect(volumes(across(3, 0, 1))).toEqual([16, 47, 15]);
  expect(volumes(new HyperPlane([1, 1, 1], 3)).slice(0, 2)).toEqual([4.5, 58.5]);
});

test("the same plane twice makes no second entry, and two people's equal cuts are one", () => {
  const base = create(2);
  base.addBox([0, 0], [10, 10]);
  const [ada, bob] = [replicaOf(base, "ada", 1), replicaOf(base, "bob", 2)];
  const plane = new HyperPlane([0.3, 0.7], 4.1);
  const first = ada.cut(plane);
  expect(ada.cut(plane)).toEqual({ ...first, section: [] });
  expect(ada.history()).toHaveLength(2);
  const opposite = bob.cut(new HyperPlane([-3, -7], -41));
  meet(ada, bob);
  expect(ada.counts()).toEqual([6, 7, 2]);
  expect(ada.resolve(opposite.above[0])).toEqual(ada.resolve(first.below[0]));
});

test.each([5e6, 1e8, 1e12])("equal cuts leave no slivers at coordinates near %d", (far) => {
  const base = create(2);
  base.addBox([far, far], [far + 100, far + 100]);
  const replicas = [1, 3].map((factor) => {
    const replica = replicaOf(base, "someone", factor);
    replica.cut(new HyperPlane([0.3 * factor, 0.7 * factor], (far + 41.3) * factor));
    return replica;
  });
  meet(...replicas);
  expect(replicas[0].counts()).toEqual([6, 7, 2]);
});

test("a solid with warped faces is cut without losing its volume", () => {
  const complex = create(3);
  const cube = complex.addBox([0, 0, 0], [2, 2, 2]);
  complex.move(complex.locate([2, 2, 2])[0], [2.2, 2.1, 2.3]);
  expect(complex.warped()).toHaveLength(3);
  const volume = complex.measure(cube);
  complex.cut(new HyperPlane([1, 0.2, 0.1], 1.4));
  expect(complex.counts()[3]).toBe(2);
  expect(Math.abs(complex.measure(cube) / volume - 1)).toBeLessThan(0.05);
});

test("a lineage can be deeper than the stack, and its ids stay short", () => {
  const line = create(1);
  const whole = line.addBox([0], [20_001]);
  let piece = whole;
  for (let i = 20_000; i > 0; i--) [piece] = line.cut(across(1, 0, i), { cells: [piece] }).below;
  expect(piece.length).toBeLessThan(30);
  expect(line.resolve(whole)).toHaveLength(20_001);
  expect(line.lineage(piece).cells).toHaveLength(20_000);
});

test("each of a comb's thousand teeth gets a name of its own", () => {
  const plan = create(2);
  const teeth = Array.from({ length: 1000 }, (_, i) => [
    [2 * i, 1],
    [2 * i, 3],
    [2 * i + 1, 3],
    [2 * i + 1, 1],
  ]);
  plan.addPolygon([[0, 0], ...teeth.flat(), [1999, 0]]);
  const { above } = plan.cut(across(2, 1, 2));
  expect(above.map((id) => plan.resolve(id))).toEqual(above.map((id) => [id]));
  expect(new Set(above).size).toBe(1000);
});
