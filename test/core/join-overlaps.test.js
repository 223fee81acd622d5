import { expect, test } from "vitest";
import { across, create, expectRefusal, halvedRoom } from "./support.js";

function expectOverlap(complex, ids = complex.cells(complex.dimension)) {
  expectRefusal(complex, "not-joinable", () => complex.join(ids));
  expect(() => complex.join(ids)).toThrow(/^The cells ".+" and ".+" overlap near \[/);
}

// prettier-ignore
const WARDS = [
  [[0, 0], [10, 0], [10, 2], [10, 10], [0, 10]],
  [[10, 0], [20, 0], [20, 10], [11, 10], [9, 6], [11, 4], [10, 2]],
];

test("a join refuses neighbours whose borders cross, in the plane, in space and as solids", () => {
  const map = create(2);
  for (const ring of WARDS) map.addPolygon(ring);
  expectOverlap(map);

  const model = create(3);
  const faces = WARDS.map((ring) => model.addPolygon(ring.map((point) => [...point, 0])));
  expectOverlap(model, faces);
  for (const face of faces) model.extrude([face], [0, 0, 3]);
  expectOverlap(model);
});

test("a join names the overlap of a strip that lies on a plot", () => {
  const map = create(2);
  for (const x of [0, 4]) map.addBox([x, 0], [x + 4, 4]);
  map.addBox([3, 0], [4, 4]);
  expectOverlap(map);
});

test("a join finds an overlap with a part that is not on the rim", () => {
  const map = create(2);
  map.addBox([0, 0], [9, 9]);
  for (const axis of [0, 1]) for (const offset of [3, 6]) map.cut(across(2, axis, offset));
  map.addBox([4, 4], [5, 5]);
  expectOverlap(map);
});

test("a join sets attributes on the whole, in the same entry", () => {
  const { base, left, right } = halvedRoom();
  for (const bad of [3, [], { size: NaN }]) expect(() => base.join([left, right], { attributes: bad })).toThrow();
  const entries = base.history().length;
  const whole = base.join([left, right], { attributes: { name: "hall" } });
  expect([base.attributes(whole), base.history().length]).toEqual([{ name: "hall" }, entries + 1]);
});
