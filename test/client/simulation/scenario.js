// People edit in a world that misbehaves. Then it heals, and nothing that was confirmed may be missing.
import assert from "node:assert/strict";
import * as Y from "yjs";
import { isOutOfMemory } from "../../../core/base/errors.js";
import { HyperPlane } from "../../../core/index.js";
import { createLogDocument, logOf } from "../../../core/replica/yjs/document.js";
import { memoryStore } from "../../../store/index.js";
import { seedEverything } from "./chance.js";
import { World } from "./world.js";

export function everyFault(world) {
  world.faults = {
    late: 0.03,
    repeated: 0.05,
    lost: 0.01,
    rollback: 0.05,
    noMemory: 0.005,
  };
  world.crashAt = () => world.random() < 0.04 && world.random.pick(["before", "after"]);
}

const labelsOf = ({ complex }) => complex.history().map(({ label }) => label);

/** The labels of the edits that some updates make visible. It folds nothing, and so is quick. */
function labelsIn(updates) {
  const doc = createLogDocument();
  doc.transact(() => updates.forEach((update) => Y.applyUpdate(doc, update)));
  return (
    Buffer.concat(logOf(doc).toArray())
      .toString("latin1")
      .match(/edit \d+;/g) ?? []
  );
}

/** Two tabs of one laptop and a phone edit through two relays, while `prepare` has the world misbehave. Then it heals. */
export async function simulate(seed, steps, prepare) {
  const world = new World(seedEverything(seed));
  prepare(world);
  try {
    return await live(world, seed, steps);
  } finally {
    world.end();
  }
}

async function live(world, seed, steps) {
  const { random, allocations, relayDisk } = world;
  const problems = [];
  const demand = (labels, present, where) => {
    for (const label of labels) if (!present.includes(label)) problems.push(`${label} is not ${where}`);
  };
  const [laptop, phone] = [0, 1].map(() => ({ disk: memoryStore(), saved: [] }));
  const tabs = [laptop, laptop, phone].map((device) => {
    const onOpen = () =>
      (
        (saved) => (document) =>
          demand(saved, labelsOf(document), "on its device")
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
      const label = `edit ${step};`;
      const edit = () => {
        const room = random.pick([...complex.cells(2)]);
        complex.transact(label, () => {
          complex.addBox([2 * step, 0], [2 * step + 1, 1]);
          if (room && roll < 0.5) complex.cut(new HyperPlane([0, 1], random()), { cells: [room] });
          else if (room) complex.set(room, "step", step);
        });
      };
      const fail = (error) => isOutOfMemory(error) || problems.push(error);
      try {
        allocations.withBytes(edit);
      } catch (error) {
        fail(error);
        continue;
      }
      document.saved().then(() => device.saved.push(label), fail);
      if (random() < 0.3) {
        // The answer vouches for this tab's earlier edits too, even for those that the store has lost since they were
        // confirmed. It cannot vouch against a rollback that comes after the question.
        const [mine, dropped] = [(process.labels ??= []).concat(label), relayDisk.dropped.length];
        const stored = () => labelsIn([...relayDisk.updates, ...relayDisk.dropped.slice(dropped)]);
        const onSynced = () => process.isDead || demand(mine, allocations.spare(stored), "on the relay's disk");
        document.synced().then(onSynced, fail);
      }
      (process.labels ??= []).push(label);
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
  demand([...laptop.saved, ...phone.saved], labelsOf(relay), "on the relay in the end");
  const isEmpty = (list) =>
    assert.deepEqual(list, [], `Seed ${seed}: ${list.map((each) => each.stack ?? each).join("\n")}`);
  isEmpty(problems);
  isEmpty(relay.complex.validate());
  isEmpty(labelsOf(relay).filter((label, i, all) => all.indexOf(label) !== i));
  const expected = { seed, hash: relay.complex.hash(), connection: "online", unsaved: 0, unsynced: 0 };
  for (const { document } of tabs) {
    assert.deepEqual({ seed, hash: document.complex.hash(), ...document.status }, expected);
  }
  return { ...world.counts, writes: world.writes, saved: laptop.saved.length + phone.saved.length };
}
