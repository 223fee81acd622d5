// Whatever fails in the fold, the next call finishes it or fails again. Nothing answers from half a fold.
import { afterEach, expect, test, vi } from "vitest";
import { openReplica } from "../../core/complex/port.ts";
import { Fold } from "../../core/fold/fold.ts";
import { set } from "../../core/fold/operations/set.ts";
import { Sequencer } from "../../core/fold/order/sequencer.ts";
import { Pool } from "../../core/fold/table/pool.ts";
import { Table } from "../../core/fold/table/table.ts";
import { EditableGeoComplex } from "../../core/index.ts";
import { ChangeRecorder } from "../../core/replica/change-recorder.ts";
import { createLogDocument } from "../../core/replica/yjs/document.ts";
import { fileOf } from "../../core/replica/yjs/items-file.ts";
import { ENVELOPE_BYTES, seal } from "../../core/fold/coding/envelope.ts";
import { randomEdit } from "../support/random-edit.js";
import { seeded } from "../support/random.js";
import { across, create, expectRefusal, halvedRoom, itemsOf, kinds, meet, replicaOf, sizes } from "./support.js";

afterEach(() => vi.restoreAllMocks());

const NO_MEMORY = new RangeError("Array buffer allocation failed");

/** Runs `work` while the method fails from its `from`-th call on. Tells whether it came to that. */
function whileFailing(owner, method, from, work) {
  const real = owner[method];
  let calls = 0;
  owner[method] = function (...args) {
    if (++calls > from) throw NO_MEMORY;
    return real.apply(this, args);
  };
  try {
    work();
  } catch (error) {
    if (error !== NO_MEMORY) throw error;
  } finally {
    owner[method] = real;
  }
  return calls > from;
}

test.each([
  ["the table", Pool.prototype, "allocate", 150],
  ["the order of events", Sequencer.prototype, "place", 3],
])("failures in %s leave every replica whole, and its listeners in step", (_, owner, method, range) => {
  let failures = 0;
  for (let seed = 0; seed < Number(process.env.RUNS ?? 12); seed++) {
    const random = seeded(seed);
    const { base } = halvedRoom();
    const replicas = ["ada", "bob"].map((author, i) => replicaOf(base, author, i + 1));
    const heard = new Set(replicas[0].cells());
    replicas[0].on("change", ({ added, removed }) => {
      for (const id of removed) heard.delete(id);
      for (const id of added) heard.add(id);
    });
    for (let step = 0; step < 30; step++) {
      const replica = random.pick(replicas);
      const bytes = random() < 0.35 && random.pick(replicas).save();
      const work = () => (bytes ? replica.merge(bytes) : randomEdit(replica, random));
      if (random() < 0.5) work();
      else if (whileFailing(owner, method, random.int(range), work)) {
        failures++;
        expect(replica.hash()).toBe(EditableGeoComplex.load(replica.save()).hash());
      }
    }
    meet(...replicas);
    expect([...heard].sort()).toEqual(replicas[0].cells().sort());
  }
  expect(failures).toBeGreaterThan(20);
});

test("while a merge cannot be finished, no call answers and no checkpoint is made", () => {
  const { base, room } = halvedRoom();
  const { complex, port } = openReplica({ doc: createLogDocument(), dimension: 2 });
  const bytes = base.save();
  const calls = [
    () => complex.merge(bytes),
    () => complex.counts(),
    () => complex.resolve(room),
    () => complex.locate([1, 1]),
    () => complex.conflicts(),
    () => complex.addVertex([0, 0]),
    () => port.checkpoint(),
  ];
  whileFailing(Pool.prototype, "allocate", 30, () => calls.forEach((call) => expect(call).toThrow(NO_MEMORY)));
  expect(sizes(complex)).toEqual([40, 60]);
});

test("a transaction that catches a failure goes on from a whole fold", () => {
  const { base, left, right, room } = halvedRoom();
  base.transact("Several", () => {
    base.set(left, "use", "hall");
    expect(whileFailing(Pool.prototype, "allocate", 5, () => base.cut(across(2, 1, 5), { cells: [room] }))).toBe(true);
    base.cut(across(2, 0, 5), { cells: [right] });
  });
  expect(sizes(base)).toEqual([10, 40, 50]);
  meet(base);
});

test("a transaction is taken back even if that fails at first", () => {
  const { base, room } = halvedRoom();
  const before = base.hash();
  const giveUp = () => {
    base.cut(across(2, 1, 5), { cells: [room] });
    throw NO_MEMORY;
  };
  expect(whileFailing(Table.prototype, "rewind", 0, () => base.transact("Cut", giveUp))).toBe(true);
  expect(base.hash()).toBe(before);
});

test("a merge that fails before the fold has gone back still goes back", () => {
  const { base, left } = halvedRoom();
  const [ada, bob] = ["ada", "bob"].map((author, i) => replicaOf(base, author, i + 1));
  ada.addBox([20, 0], [21, 1]);
  bob.set(left, "use", "hall");
  const bytes = ada.save();
  expect(whileFailing(Fold.prototype, "advance", 0, () => bob.merge(bytes))).toBe(true);
  expect(sizes(bob)).toEqual([1, 40, 60]);
  meet(ada, bob);
});

test("a held edit reaches the outbox even if its change cannot be described", () => {
  const { complex, port } = openReplica({ doc: createLogDocument(), dimension: 2 });
  complex.on("change", () => {});
  port.holdEdits(true);
  expect(whileFailing(ChangeRecorder.prototype, "finish", 0, () => complex.addBox([0, 0], [1, 1]))).toBe(true);
  complex.addBox([2, 0], [4, 1]);
  expect(sizes(openReplica({ doc: createLogDocument(), outbox: port.outbox() }).complex)).toEqual([1, 2]);
});

test("a cursor whose step failed shows where it was sent", () => {
  const cursor = halvedRoom().base.cursor();
  cursor.seek(0);
  expect(whileFailing(Pool.prototype, "allocate", 30, () => cursor.seek(2))).toBe(true);
  expect([cursor.position, sizes(cursor.complex)]).toEqual([2, [40, 60]]);
});

test("a bug in a rule stops an event of version 2, where version 1 skips it", () => {
  const { base, left } = halvedRoom();
  base.set(left, "use", "hall");
  const items = itemsOf(base);
  const stamped = (version) => fileOf([...items.slice(0, -1), seal(items.at(-1).subarray(ENVELOPE_BYTES), version)]);
  const { apply } = set;
  vi.spyOn(set, "apply").mockImplementation((step, edit) => (edit.key === "use" ? undefined.cells : apply(step, edit)));
  expect(kinds(EditableGeoComplex.load(stamped(1)))).toEqual(["skipped"]);
  expect(() => EditableGeoComplex.load(stamped(2))).toThrow(TypeError);
});

test("an attribute that no string can hold is refused", () => {
  const { base, left } = halvedRoom();
  const value = ["a", "b"];
  const { stringify } = JSON;
  vi.spyOn(JSON, "stringify").mockImplementation((given, ...rest) => {
    if (given?.[1] === value) throw new RangeError("Invalid string length");
    return stringify(given, ...rest);
  });
  expectRefusal(base, "limit-exceeded", () => base.set(left, "scan", value));
});

test("held edits from a device with a slow clock leave the tolerance as it is", () => {
  const ada = create(2, { tolerance: 0.01 });
  ada.addBox([0, 0], [4, 4]);
  const { complex: bob, port } = openReplica({ doc: createLogDocument(), dimension: 2, tolerance: 0.5 });
  port.holdEdits(true);
  const clock = vi.spyOn(Date, "now").mockReturnValue(1000);
  bob.addBox([10, 0], [14, 4]);
  clock.mockRestore();
  bob.merge(ada.save());
  port.publish();
  meet(ada, bob);
  expect([ada.tolerance, bob.tolerance, ada.history().length, sizes(ada)]).toEqual([0.01, 0.01, 2, [16, 16]]);
});
