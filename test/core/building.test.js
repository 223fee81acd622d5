import { describe, expect, test } from "vitest";
import { GeoComplex } from "../../core/index.ts";
import { U } from "../support/complexes.js";
import { across, create, expectRefusal, halvedRoom, sizes } from "./support.js";

const shift = (...vector) => vector.map((x, axis) => [...vector.map((_, i) => Number(i === axis)), x]);

test("extract gives cells with their boundary, ids and attributes", () => {
  const { base, room, left, wall } = halvedRoom();
  base.set(wall, "finish", "brick");
  base.setProperty("unit", "m");
  const part = GeoComplex.fromSnapshot(base.extract([left]));
  expect([part.counts(), sizes(part, part.where("finish")), part.properties()]).toEqual([
    [4, 4, 1],
    [10],
    { unit: "m" },
  ]);
  expect(base.extract([room])).toEqual(base.toJSON());
});

test("a plan is inserted into space, and swept with its attributes", () => {
  const { base: plan, left, wall } = halvedRoom();
  plan.set(left, "name", "hall");
  plan.set(wall, "finish", "brick");
  const house = create(3);
  house.insert(plan.toJSON());
  house.extrude(house.cells(2), [0, 0, 3], { attributes: true });
  expect([sizes(house, house.where("name")), sizes(house, house.where("finish"))]).toEqual([
    [40, 120],
    [10, 30],
  ]);
  expectRefusal(plan, "wrong-dimension", () => plan.insert(house.toJSON()));
});

describe("copy", () => {
  test("mirrors cells onto the wall that they share", () => {
    const { base: plan, room, left } = halvedRoom();
    plan.set(left, "name", "hall");
    const copies = plan.copy(
      [room],
      [
        [-1, 0, 20],
        [0, 1, 0],
      ],
    );
    expect([plan.counts(), sizes(plan, copies), plan.attributes(plan.locate([19, 1])[0])]).toEqual([
      [10, 13, 4],
      [40, 60],
      { name: "hall" },
    ]);
    expect([plan.history().at(-1).label, plan.coincident()]).toEqual(["Copy 2 faces", []]);
  });

  test("shares part of a wall, which keeps its own values", () => {
    const house = create(3);
    const room = house.addBox([0, 0, 0], [4, 4, 3]);
    const at = (...point) => house.locate(point)[0];
    house.set(at(2, 2, 0), "finish", "tiles");
    house.set(at(2, 2, 3), "finish", "plaster");
    const [upper] = house.copy([room], shift(1, 0, 3));
    expect([house.neighbors(upper), house.coincident(), house.validate()]).toEqual([[room], [], []]);
    const finishes = [at(2, 2, 3), at(4.5, 2, 3), at(2, 2, 6)].map((id) => house.attributes(id).finish);
    expect(finishes).toEqual(["plaster", "tiles", "plaster"]);
  });

  test("refuses a matrix that flattens", () => {
    const { base, room } = halvedRoom();
    expectRefusal(base, "degenerate-cell", () =>
      base.copy(
        [room],
        [
          [1, 1, 0],
          [2, 2, 0],
        ],
      ),
    );
  });
});

describe("cutToMeasure", () => {
  test.for([1e-4, 5, 18, 30, 41.99])("leaves %f of a concave face below", (area) => {
    const plan = create(2);
    const { below } = plan.cutToMeasure(plan.addPolygon(U), [0.1, -3], area);
    expect(below.reduce((sum, id) => sum + plan.measure(id), 0)).toBeCloseTo(area, 10);
    expect(plan.history().length).toBe(2);
  });

  test("works in any dimension, and on a cell that has been cut", () => {
    for (const dimension of [1, 3, 4]) {
      const complex = create(dimension);
      const cube = complex.addBox(Array(dimension).fill(0), Array(dimension).fill(2));
      complex.cut(across(dimension, 0, 0.5));
      const { below } = complex.cutToMeasure(cube, Array(dimension).fill(1), 1);
      expect(below.reduce((sum, id) => sum + complex.measure(id), 0)).toBeCloseTo(1, 10);
    }
  });

  test("keeps its measure when an earlier step is amended", () => {
    const { base: plan, left } = halvedRoom();
    const { below } = plan.cutToMeasure(left, [0, 1], 12);
    plan.amend(plan.history()[1].id, (past) => past.cut(across(2, 0, 6)));
    expect([sizes(plan, below), sizes(plan)]).toEqual([[12], [12, 40, 48]]);
  });

  test("refuses what cannot be cut off", () => {
    const { base, left, wall } = halvedRoom();
    for (const area of [0, 40, -1])
      expectRefusal(base, "invalid-argument", () => base.cutToMeasure(left, [1, 0], area));
    expectRefusal(base, "degenerate-cell", () => base.cutToMeasure(wall, [1, 0], 1));
  });
});
