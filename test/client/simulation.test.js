import { afterEach, expect, test, vi } from "vitest";
import { HyperPlane } from "../../core/index.js";
import { memoryStore } from "../../store/index.js";
import { seeded } from "../support/random.js";
import { range } from "./support.js";
import { World } from "./world.js";

// Yjs binds its source of ids when it is imported, so this comes first.
const chance = vi.hoisted(() => {
  const source = { random: Math.random };
  const getRandomValues = (array) => (array.forEach((_, i) => (array[i] = source.random() * 2 ** 32)), array);
  Object.defineProperty(crypto, "getRandomValues", { value: getRandomValues });
  return source;
});

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const labelsOf = ({ complex }) => complex.history().map(({ label }) => label);

/** Two tabs of one laptop and a phone edit, while `prepare` has the world misbehave. Then it heals. */
async function simulate(seed, steps, prepare) {
  vi.clearAllTimers();
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"] });
  const random = (chance.random = seeded(seed));
  Math.random = random;
  const world = new World(random);
  prepare(world);

  const problems = [];
  const demand = (labels, replica, where) => {
    const present = new Set(labelsOf(replica));
    for (const label of labels) if (!present.has(label)) problems.push(`${label} is not ${where}`);
  };
  const [laptop, phone] = range(2).map(() => ({ disk: memoryStore(), saved: [] }));
  const tabs = [laptop, laptop, phone].map((device) => {
    const onOpen = () =>
      (
        (saved) => (document) =>
          demand(saved, document, "on its device")
      )([...device.saved]);
    return Object.assign(world.newTab(device.disk, onOpen), { device });
  });

  for (let step = 0; step < steps; step++) {
    await world.pass(random.int(random() < 0.03 ? 20_000 : 40));
    const { document, process, device } = random.pick(tabs);
    if (!document) continue;
    const roll = random();
    if (roll < 0.06) document.disconnect();
    else if (roll < 0.25) document.connect();
    else {
      const { complex } = document;
      const label = `edit ${step}`;
      const room = random.pick([...complex.cells(2)]);
      complex.transact(label, () => {
        complex.addBox([2 * step, 0], [2 * step + 1, 1]);
        if (room && roll < 0.5) complex.cut(new HyperPlane([0, 1], random()), { cells: [room] });
        else if (room) complex.set(room, "step", step);
      });
      const fail = (error) => problems.push(error);
      document.saved().then(() => device.saved.push(label), fail);
      if (random() < 0.3) {
        const onSynced = () => process.isDead || demand([label], world.onRelayDisk(), "on the relay's disk");
        document.synced().then(onSynced, fail);
      }
    }
  }

  Object.assign(world, { faults: {}, crashAt: () => undefined });
  const settle = async (isDone) => {
    for (let i = 0; !isDone(); i++) {
      if (i === 3000)
        throw new Error(`Seed ${seed} is stuck: ${JSON.stringify(tabs.map((tab) => tab.document?.status))}`);
      await world.pass(i < 300 ? 10 : 200);
    }
  };
  await settle(() => tabs.every((tab) => tab.document));
  for (let round = 0; round < 3; round++) {
    let waiting = tabs.length;
    for (const { document } of tabs) {
      document.connect();
      document.synced().then(() => waiting--);
    }
    await settle(() => !waiting);
  }
  const relay = world.onRelayDisk();
  demand([...laptop.saved, ...phone.saved], relay, "on the relay in the end");
  expect(problems, `seed ${seed}`).toEqual([]);
  expect(relay.complex.validate()).toEqual([]);
  expect(new Set(labelsOf(relay)).size).toBe(labelsOf(relay).length);
  for (const { document } of tabs) {
    expect(document.complex.hash(), `seed ${seed}`).toBe(relay.complex.hash());
    expect(document.status, `seed ${seed}`).toEqual({ connection: "online", unsaved: 0, unsynced: 0 });
  }
  return { ...world.counts, writes: world.writes, saved: laptop.saved.length + phone.saved.length };
}

test("a crash before or after any one write loses no confirmed edit", async () => {
  const { writes } = await simulate(1, 20, () => {});
  const crashes = { relayCrashes: 0, clientCrashes: 0 };
  for (const target of range(writes)) {
    for (const moment of ["before", "after"]) {
      const counts = await simulate(1, 20, (world) => (world.crashAt = (write) => write === target && moment));
      for (const kind in crashes) crashes[kind] += counts[kind];
    }
  }
  expect(Math.min(...Object.values(crashes))).toBeGreaterThan(10);
});

test("nor do lost, repeated and late messages among many crashes", async () => {
  const totals = {};
  for (const seed of range(Number(process.env.SEEDS ?? 8))) {
    const counts = await simulate(seed, 200, (world) => {
      world.faults = { late: 0.03, repeated: 0.05, lost: 0.01 };
      world.crashAt = () => world.random() < 0.04 && world.random.pick(["before", "after"]);
    });
    for (const kind in counts) totals[kind] = (totals[kind] ?? 0) + counts[kind];
  }
  expect(Math.min(...Object.values(totals))).toBeGreaterThan(10);
});
