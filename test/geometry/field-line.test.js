import { expect, it } from "vitest";
import { dualField, FieldLine, FieldVector3D, Line, realField } from "../../core/geometry/index.js";
import { addScaled, distance, sub } from "../../core/geometry/vectors.js";
import { seeded } from "../support/random.js";
import { codeOf } from "./support.js";

const real = (coords) => FieldVector3D.of(realField, coords);
const plain = (vector) => vector.toArray().map((x) => x.getReal());
const lineOf = (p, q) => new FieldLine(real(p), real(q));
const pointsOf = (random, count) => Array.from({ length: count }, () => [0, 0, 0].map(() => 10 * random() - 5));

function results([p, q, r, s]) {
  const [a, b] = [new FieldLine(p, q), new FieldLine(r, s)];
  return [
    a.distance(b),
    a.distance(r),
    a.getAbscissa([1, 2, 3]),
    ...a.closestPoint(b).toArray(),
    ...a.pointAt(2).toArray(),
  ];
}

it("gives the derivatives that finite differences estimate, whichever vertex moves", () => {
  for (let seed = 0; seed < 200; seed++) {
    const [velocity, ...points] = pointsOf(seeded(seed), 5);
    const speeds = points.map((_, i) => (i === seed % 4 ? velocity : [0, 0, 0]));
    const at = (time) => results(points.map((point, i) => real(addScaled(point, time, speeds[i]))));
    const [before, after] = [at(-1e-6), at(1e-6)];
    const duals = points.map((point, i) =>
      FieldVector3D.of(
        dualField,
        point.map((x, axis) => dualField.of(x, speeds[i][axis])),
      ),
    );
    results(duals).forEach((result, i) => {
      const estimate = (after[i].getReal() - before[i].getReal()) / 2e-6;
      expect(Math.abs(result.getDerivative() - estimate)).toBeLessThan(1e-6 * (1 + Math.abs(estimate)));
    });
  }
});

it("agrees with Line about distances, at map coordinates too", () => {
  for (let seed = 0; seed < 100; seed++) {
    const [p, q, r] = pointsOf(seeded(seed), 3).map((point) => point.map((x) => x + (seed % 2) * 5e6));
    const foot = new Line(p, sub(q, p)).project(r).coords;
    expect(lineOf(p, q).distance(r).getReal()).toBeCloseTo(distance(foot, r), 8);
    expect(distance(plain(lineOf(p, q).intersection(lineOf(r, q))), q)).toBeLessThan(1e-8);
    expect(lineOf(p, q).isSimilarTo(lineOf(q, p))).toBe(true);
  }
});

it("handles parallel and nearly parallel lines", () => {
  const axis = lineOf([5, 0, 0], [6, 0, 0]);
  const parallel = lineOf([0, 3, 4], [-1, 3, 4]);
  expect([axis.distance(parallel).getReal(), axis.intersection(parallel)]).toEqual([5, null]);
  expect(plain(axis.intersection(lineOf([0, 1, 0], [1e9, 0, 0])))[0]).toBeCloseTo(1e9, 4);
});

it("copies independently, and stays as it was when a reset is refused", () => {
  const line = lineOf([0, 0, 0], [0, 0, 2]);
  const copy = new FieldLine(line);
  line.reset(real([0, 0, 0]), real([3, 0, 0]));
  expect(codeOf(() => line.reset(real([1, 1, 1]), real([1, 1, 1])))).toBe("invalid-argument");
  expect([line, copy].map((each) => plain(each.getDirection()))).toEqual([
    [1, 0, 0],
    [0, 0, 1],
  ]);
});

it("refuses to mix fields", () => {
  expect(codeOf(() => lineOf([0, 0, 0], [1, 0, 0]).distance(FieldVector3D.of(dualField, [1, 2, 3])))).toBe(
    "invalid-argument",
  );
});

it("knows a line again from other points of it, at map coordinates", () => {
  const random = seeded(7);
  for (let i = 0; i < 200; i++) {
    const [p, q] = pointsOf(random, 2).map((point) => point.map((x) => x + 5e6));
    const [line, near] = [lineOf(p, q), addScaled(p, 0.01 + random() / 10, sub(q, p))];
    expect([line.isSimilarTo(lineOf(near, p)), lineOf(p, near).isSimilarTo(lineOf(q, p))]).toEqual([true, true]);
    expect(line.isSimilarTo(lineOf(p, addScaled(q, 1e-4, [1, 2, 3])))).toBe(false);
  }
});

it("refuses to mix fields, and arguments of the wrong kind", () => {
  const [vector, line] = [real([1, 2, 3]), lineOf([0, 0, 0], [1, 0, 0])];
  const calls = [
    () => realField.of(1).add(dualField.of(1, 1)),
    () => dualField.of(1, 1).multiply(realField.of(2)),
    () => dualField.of("1"),
    () => vector.add(FieldVector3D.of(dualField, [0, 0, 0])),
    () => vector.dotProduct([1, 2, 3]),
    () => new FieldVector3D(1, 2, 3),
    () => FieldVector3D.of([1, 2, 3]),
    () => line.pointAt(),
    () => line.isSimilarTo(vector),
  ];
  for (const call of calls) expect(codeOf(call), `${call}`).toBe("invalid-argument");
});
