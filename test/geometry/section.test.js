import { expect, it } from "vitest";
import { HyperPlane, Line } from "../../core/index.js";
import { seeded } from "../support/random.js";
import { blob, codeOf, create, rectangle, totalOf } from "./support.js";

function house() {
  const complex = create(3);
  const rooms = {
    kitchen: [
      [0, 0, 0],
      [4, 3, 3],
    ],
    hall: [
      [4, 0, 0],
      [7, 3, 3],
    ],
    attic: [
      [0, 0, 3],
      [4, 3, 5],
    ],
  };
  for (const [use, [min, max]] of Object.entries(rooms)) complex.set(complex.addBox(min, max), "use", use);
  return complex;
}

const level = (z) => new HyperPlane([0, 0, 2], 2 * z);

it("gives a floor plan with the rooms' attributes, and leaves the building alone", () => {
  const building = house();
  const before = building.hash();
  const plan = building.section(level(1), { local: true });
  expect([plan.counts(), totalOf(plan, 2), building.hash()]).toEqual([[6, 7, 2], 21, before]);
  expect(plan.attributes(plan.locate([5, 1])[0])).toEqual({ use: "hall" });
  expect(building.section(level(9)).counts()).toEqual([0, 0, 0, 0]);
});

it("along a floor, shows the room above or else the one below", () => {
  const building = house();
  building.set(building.locate([1, 1, 3])[0], "finish", "oak");
  const plan = building.section(level(3));
  const found = [1, 5].map((x) => plan.attributes(plan.locate([x, 1, 3])[0]));
  expect([plan.counts(), found]).toEqual([
    [6, 7, 2, 0],
    [{ use: "attic", finish: "oak" }, { use: "hall" }],
  ]);
});

it("gives the corner or the edge that a plane only touches", () => {
  expect(
    house()
      .section(new HyperPlane([1, 1, 1], 0))
      .counts(),
  ).toEqual([1, 0, 0, 0]);
  expect(
    house()
      .section(new HyperPlane([0, 1, 1], 0))
      .counts(),
  ).toEqual([3, 2, 0, 0]);
});

it("adds each section as one entry, sharing walls, and nothing twice", () => {
  const [building, plan] = [house(), create(2)];
  const add = () => building.cells(3).flatMap((id) => building.geometry(id).addIntersection(level(1), plan));
  const [kitchen, hall] = add();
  expect([plan.counts(), plan.history().length, plan.neighbors(kitchen)]).toEqual([[6, 7, 2], 2, [hall]]);
  expect([add(), plan.history().length]).toEqual([[kitchen, hall], 2]);
  plan.undo();
  expect([plan.counts(), plan.attributes(kitchen)]).toEqual([[4, 4, 1], { use: "kitchen" }]);
});

it("keeps holes", () => {
  const [tower, target] = [create(3), create(3)];
  const [outline, hole] = [rectangle(0, 0, 6, 6), rectangle(2, 2, 4, 4)].map((ring) => ring.map((p) => [...p, 0]));
  const [solid] = tower.extrude([tower.addPolygon(outline, { holes: [hole] })], [0, 0, 5]);
  const [face] = tower.geometry(solid).addIntersection(level(2), target);
  expect([target.measure(face), target.rings(face).length]).toEqual([32, 2]);
});

it("lets a sliver vanish in a coarser target", () => {
  const [building, plan] = [house(), create(3, { tolerance: 0.01 })];
  building.geometry(building.locate([1, 1, 1])[0]).addIntersection(new HyperPlane([1, 1, 1], 0.001), plan);
  expect(plan.counts()).toEqual([1, 0, 0, 0]);
});

it.each([
  [2, 10, 30],
  [3, 16, 24],
  [4, 5, 6],
])("in %iD, is the same for boxes apart and joined, through vertices too", (n, count, seeds) => {
  for (let seed = 0; seed < seeds; seed++) {
    const random = seeded(seed);
    const { boxes, joined, cell, corners } = blob(random, n, count, seed % 3 ? 0 : 512345.678);
    const normal = corners[0].map((_, axis) => (axis === seed % n ? 1 : random.int(4) - 1));
    const through = random.pick(corners).reduce((sum, x, axis) => sum + x * normal[axis], 0);
    const plane = new HyperPlane(normal, through + random.pick([0, 0, 1, 0.37]));
    const [whole, byBox, byCell] = [boxes.section(plane), create(n), create(n)];
    for (const id of boxes.cells(n)) boxes.geometry(id).addIntersection(plane, byBox);
    cell.addIntersection(plane, byCell);
    expect(byBox.counts(), `seed ${seed}`).toEqual(whole.counts());
    for (const section of [byBox, byCell, joined.section(plane)]) {
      expect(section.validate()).toEqual([]);
      expect(totalOf(section, n - 1), `seed ${seed}`).toBeCloseTo(totalOf(whole, n - 1), 6);
    }
  }
});

it("refuses a plane or a target of another dimension, and changes nothing", () => {
  const [building, target] = [house(), create(3)];
  const room = building.geometry(building.cells(3)[0]);
  const calls = [
    () => room.addIntersection(new Line([0, 0], [1, 0]), target),
    () => room.addIntersection(level(1), create(4)),
    () => room.addIntersection(level(1), building.section(level(1))),
    () => building.section({ normal: [0, 0, 1], offset: 1 }),
  ];
  expect(calls.map(codeOf)).toEqual(["wrong-dimension", "wrong-dimension", "invalid-argument", "invalid-argument"]);
  expect(target.history()).toEqual([]);
});
