import { describe, expect, test } from "vitest";
import { EditableGeoComplex, GeoComplexError, HyperPlane } from "../../core/index.ts";
import { randomEdit } from "../support/random-edit.js";
import { seeded } from "../support/random.js";
import { box, points, randomTool, turn } from "../support/tools.js";
import { across, inBothOrders, kinds, meet, replicaOf, sizes } from "./support.js";

const room = (min, max) => () => ({ base: box(min, max) });
const square = room([0, 0], [10, 10]);
const now = (complex, ids) => ids.flatMap((id) => complex.resolve(id));

test("an island and a cut through it both take effect", () =>
  inBothOrders(
    square,
    ({ ada, bob }) => ({ ...ada.imprint(box([2, 2], [6, 6])), ...bob.cut(across(2, 0, 3)) }),
    ({ ada, inside, below }) =>
      expect([sizes(ada, now(ada, inside)), sizes(ada, now(ada, below)), kinds(ada)]).toEqual([[4, 12], [4, 26], []]),
  ));

test("equal imprints become one", () =>
  inBothOrders(
    room([0, 0, 0], [4, 4, 4]),
    ({ ada, bob }) => [ada, bob].forEach((each) => each.imprint(box([1, 1, 1], [5, 5, 5]))),
    ({ ada }) => expect([sizes(ada), ada.counts(), kinds(ada)]).toEqual([[27, 37], [15, 24, 12, 2], []]),
  ));

test("a label reaches every piece, and leaves no fragments", () =>
  inBothOrders(
    room([0, 0, 0], [10, 10, 3]),
    ({ ada, bob }) => {
      ada.imprint(box([3, 3, -1], [7, 7, 4]));
      bob.set(bob.cells(3)[0], "use", "hall");
    },
    ({ ada }) =>
      expect([sizes(ada, ada.where("use", "hall")), ada.counts()[2], kinds(ada)]).toEqual([[48, 252], 12, []]),
  ));

test("two half walls close a room", () =>
  inBothOrders(
    square,
    ({ ada, bob }) => void [ada.addPaths([points("4,0 4,5")]), bob.addPaths([points("0,3 6,3")])],
    ({ ada }) => expect([sizes(ada), kinds(ada)]).toEqual([[12, 88], []]),
  ));

describe.each([2, 3])("a room that is turned and carried away, in %i dimensions", (dimension) => {
  const lift = (point, z) => [...point, z].slice(0, dimension);
  const through = (min, max) => box(lift(min, -1), lift(max, 2));
  const corners = (complex) =>
    complex
      .cells(0)
      .map((id) => `${complex.position(id).map((x) => Math.round(x * 1e6))}`)
      .sort();
  test.each([
    ["a notch", 92, (complex) => complex.subtract(through([2, -1], [4, 4]))],
    ["a lost corner", 96, (complex) => complex.subtract(through([-1, -1], [2, 2]))],
    ["a slanted hole", 96, (complex) => complex.subtract(turn(through([4, 4], [6, 6]), 1, 0.3, lift([5, 5], 0)))],
    ["an intersection", 4, (complex) => complex.intersect(through([8, 2], [14, 4]))],
    ["a union", 108, (complex) => complex.union(box(lift([8, 2], 0), lift([14, 4], 1)))],
  ])("takes %s along, with no conflict", (_, size, edit) => {
    const build = room(lift([0, 0], 0), lift([10, 10], 1));
    const carry = (complex) => turn(complex, 1, Math.PI / 2, lift([50, 0], 0));
    const inTurn = build().base;
    edit(inTurn);
    carry(inTurn);
    inBothOrders(
      build,
      ({ ada, bob }) => void [edit(ada), carry(bob)],
      ({ ada }) => expect([sizes(ada), corners(ada), kinds(ada)]).toEqual([[size], corners(inTurn), []]),
    );
  });
});

test("a carry of a room that a tool took whole is listed", () =>
  inBothOrders(
    square,
    ({ ada, bob }) => void [ada.subtract(box([-1, -1], [11, 11])), bob.translate(bob.cells(0), [50, 0])],
    ({ ada }) => expect([sizes(ada), kinds(ada)]).toEqual([[], ["removed"]]),
  ));

test("an imprint in a room that was removed is listed, and comes back with it", () =>
  inBothOrders(
    square,
    ({ ada, bob }) => void [ada.imprint(box([2, 2], [6, 6])), bob.remove(bob.cells(2))],
    ({ ada }) => {
      expect([ada.counts(), kinds(ada)]).toEqual([[0, 0, 0], ["removed"]]);
      ada.restore(ada.conflicts()[0].cells);
      expect(sizes(ada)).toEqual([16, 84]);
    },
  ));

test("an imprint that no longer fits gives way whole, and is listed", () => {
  const base = box([0, 0], [10, 10]);
  const [ada, bob] = [replicaOf(base, "ada", 2), replicaOf(base, "bob", 1)];
  ada.subtract(box([6, 6], [9, 9]));
  bob.move(bob.locate([10, 10])[0], [2, 2]);
  meet(ada, bob);
  expect([ada.counts(), kinds(ada).includes("yielded")]).toEqual([[4, 4, 1], true]);
});

describe.each([2, 3])("random imprints and cuts in %i dimensions", (dimension) => {
  const RUNS = Number(process.env.RUNS ?? (dimension === 2 ? 12 : 4));
  test.each(Array.from({ length: RUNS }, (_, seed) => seed))("seed %i merges as if made in turn", (seed) => {
    const random = seeded(seed);
    const base = box(Array(dimension).fill(0), Array(dimension).fill(8));
    const inTurn = base.fork();
    const replicas = [1, 2, 3].map((rank) => replicaOf(base, `author ${rank}`, rank));
    for (let step = 0; step < 5; step++) {
      const tool = randomTool(random, dimension);
      const normal = Array.from({ length: dimension }, () => random() - 0.5);
      const plane = new HyperPlane(normal, 4 * normal.reduce((sum, x) => sum + x));
      const isCut = random() < 0.3;
      for (const complex of [random.pick(replicas), inTurn])
        for (const id of isCut ? complex.cut(plane).below : complex.imprint(tool).inside)
          complex.set(id, `${step}`, true);
    }
    meet(...replicas);
    const pieces = (complex) =>
      complex
        .cells(dimension)
        .map((id) => `${Object.keys(complex.attributes(id))} ${complex.measure(id).toFixed(6)}`)
        .sort();
    expect([pieces(replicas[0]), replicas[0].counts()]).toEqual([pieces(inTurn), inTurn.counts()]);
    expect(kinds(replicas[0]).filter((kind) => kind !== "sliver")).toEqual([]);
  });
});

/** One edit with a tool. Random moves tangle cells, and an edit to those may be refused. */
function randomToolEdit(complex, random) {
  const { dimension } = complex;
  const call = random.pick(["imprint", "imprint", "subtract", "union", "overlay", "addPaths"]);
  const point = () => Array.from({ length: dimension }, () => random.int(10) - 1);
  const before = complex.hash();
  try {
    complex[call](call === "addPaths" ? [[point(), point(), point()]] : randomTool(random, dimension));
  } catch (error) {
    if (!(error instanceof GeoComplexError)) throw error;
    expect(complex.hash()).toBe(before);
  }
}

test.each(Array.from({ length: Number(process.env.RUNS ?? 6) }, (_, seed) => seed))(
  "among edits of every other kind, replicas agree on a valid complex: seed %i",
  (seed) => {
    const random = seeded(seed);
    const dimension = seed % 3 === 2 ? 3 : 2;
    const base = box(Array(dimension).fill(0), Array(dimension).fill(8));
    const replicas = [1, 2, 3].map((rank) => replicaOf(base, `author ${rank}`, rank));
    for (let step = 0; step < (dimension === 2 ? 20 : 10); step++) {
      const [replica, roll] = [random.pick(replicas), random()];
      if (roll < 0.25) replica.merge(random.pick(replicas).save());
      else (roll < 0.65 ? randomEdit : randomToolEdit)(replica, random);
    }
    const saves = replicas.map((replica) => replica.save());
    for (const replica of replicas) for (const save of saves) replica.merge(save);
    const fresh = EditableGeoComplex.load(replicas[0].save());
    const imprints = fresh.replica.log.order
      .flatMap((event) => event.operations())
      .filter(({ kind }) => kind === "imprint");
    expect(imprints.length).toBeGreaterThan(0);
    expect([fresh.validate(), replicas.map((replica) => replica.hash())]).toEqual([
      [],
      replicas.map(() => fresh.hash()),
    ]);
  },
);
