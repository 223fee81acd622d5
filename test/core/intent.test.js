// Valid and equal is not enough: a fold that dropped edits would be both. Here sample points are followed through a model that
// knows nothing of cells, and every cut, label and removal must reach exactly the points that its author's cell held.
import { expect, test } from "vitest";
import { HyperPlane } from "../../core/index.ts";
import { seeded } from "../support/random.js";
import { create, meet, replicaOf } from "./support.js";

const RUNS = Number(process.env.RUNS ?? 8);
const fill = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);

const OUTLINE = [
  [0, 0],
  [6, 0],
  [6, 6],
  [4, 6],
  [4, 3],
  [3, 3],
  [3, 6],
  [0, 6],
];
const YARD = [
  [1, 1],
  [2, 1],
  [2, 4],
  [1, 4],
];
const inBox = ([x, y], x0, y0, x1, y1) => x > x0 && x < x1 && y > y0 && y < y1;

function notched(complex, origin) {
  const lift = (ring) => ring.map((point) => origin.map((x, axis) => x + (point[axis] ?? 0)));
  let cells = [complex.addPolygon(lift(OUTLINE), { holes: [lift(YARD)] })];
  for (let axis = 2; axis < origin.length; axis++)
    cells = complex.extrude(
      cells,
      origin.map((_, i) => (i === axis ? 6 : 0)),
    );
  return (point) => !inBox(point, 3, 3, 4, 6) && !inBox(point, 1, 1, 2, 4);
}

function box(complex, origin) {
  complex.addBox(
    origin,
    origin.map((x) => x + 6),
  );
  return () => true;
}

const SCENES = [
  { name: "a segment", origin: [0], build: box, steps: 16 },
  { name: "a notched plan with a yard", origin: [0, 0], build: notched, steps: 30 },
  { name: "that plan at map coordinates", origin: [512_345, 5_412_345], build: notched, steps: 20 },
  { name: "a notched building", origin: [0, 0, 0], build: notched, steps: 14 },
  { name: "a tesseract", origin: [0, 0, 0, 0], build: box, steps: 8 },
  { name: "a 5-cube", origin: [0, 0, 0, 0, 0], build: box, steps: 4 },
];

function play({ origin, build, steps }, seed) {
  const random = seeded(seed);
  const n = origin.length;
  const base = create(n, { author: "base" });
  const holds = build(base, origin);
  const samples = fill(120, () => fill(n, () => 6 * random()))
    .filter(holds)
    .map((point) => point.map((x, axis) => x + origin[axis]));
  const replicas = ["ada", "bob", "cy"].map((author, i) => replicaOf(base, author, i + 1));
  const intents = [];
  for (let step = 0; step < steps; step++) {
    const replica = random.pick(replicas);
    const through = random.pick(samples);
    const [room] = replica.locate(through);
    const roll = random();
    if (roll < 0.2 || !room) {
      replica.merge(random.pick(replicas).save());
      continue;
    }
    const region = new Set(samples.filter((point) => replica.locate(point)[0] === room));
    if (roll < 0.4) {
      replica.set(room, `label ${step}`, step);
      intents.push({ region, label: `label ${step}` });
    } else if (roll < 0.47) {
      replica.remove([room]);
      intents.push({ region, removes: true });
    } else {
      // Half of the planes pass through corners, or run along walls and earlier cuts.
      const [axis, exact] = [random.int(n), random() < 0.5];
      const normal = fill(n, (i) => (exact ? (i === axis ? 1 : random.pick([0, 0, 1, -1])) : random() - 0.5));
      const offset = exact ? Math.round(dot(normal, through)) : dot(normal, through) + 0.01;
      const { below } = replica.cut(new HyperPlane(normal, offset), { cells: [room] });
      intents.push({ region, below, isBelow: (point) => dot(normal, point) < offset });
    }
  }
  meet(...replicas);
  return { merged: replicas[0], samples, intents };
}

test.each(SCENES)("concurrent edits of $name each reach the region that their author saw", (scene) => {
  let followed = 0;
  for (let seed = 0; seed < RUNS; seed++) {
    const { merged, samples, intents } = play(scene, seed);
    const cuts = intents
      .filter(({ below }) => below)
      .map((cut) => ({ ...cut, now: cut.below.flatMap((id) => merged.resolve(id)) }));
    for (const point of samples) {
      const met = intents.filter(({ region }) => region.has(point));
      const rooms = merged.locate(point);
      expect(rooms, `seed ${seed}`).toHaveLength(met.some(({ removes }) => removes) ? 0 : 1);
      if (!rooms.length) continue;
      expect(Object.keys(merged.attributes(rooms[0])).sort()).toEqual(met.flatMap(({ label }) => label ?? []).sort());
      const expected = cuts.map(({ region, isBelow }) => region.has(point) && isBelow(point));
      expect(
        cuts.map(({ now }) => now.includes(rooms[0])),
        `seed ${seed}`,
      ).toEqual(expected);
      followed += met.length;
    }
  }
  expect(followed).toBeGreaterThan(RUNS * 50);
});
