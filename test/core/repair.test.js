import { afterEach, expect, test, vi } from "vitest";
import { ENVELOPE_BYTES, seal } from "../../core/fold/coding/envelope.ts";
import { Fold } from "../../core/fold/fold.ts";
import { EditableGeoComplex } from "../../core/index.ts";
import { LogRepair } from "../../core/replica/repair.ts";
import { fileOf } from "../../core/replica/yjs/items-file.ts";
import { across, create, itemsOf, kinds, replicaOf, sizes } from "./support.js";

afterEach(() => vi.restoreAllMocks());

/** Ada draws a room and a shed. Bob then cuts the room, and labels the shed. */
function story() {
  const ada = create(2, { author: "ada", tolerance: 0.001 });
  const room = ada.addBox([0, 0], [4, 4]);
  const shed = ada.addBox([6, 0], [7, 1]);
  const bob = replicaOf(ada, "bob", 2);
  bob.cut(across(2, 0, 1), { cells: [room] });
  bob.set(shed, "use", "tools");
  return { bob, room, shed };
}

test("an entry is left out without a fold; the rest keeps its ids, and what was built on it is listed", () => {
  const { bob, room } = story();
  const shedEntry = bob.history()[1].id;
  const update = vi.spyOn(Fold.prototype, "update");
  const file = fileOf(new LogRepair(itemsOf(bob)).without([shedEntry]));
  expect(update).not.toHaveBeenCalled();
  const copy = EditableGeoComplex.load(file);
  expect(copy.history()).toEqual(bob.history().filter(({ id }) => id !== shedEntry));
  expect([sizes(copy), copy.resolve(room), kinds(copy)]).toEqual([[4, 12], bob.resolve(room), ["yielded"]]);
  expect(copy.tolerance).toBe(0.001);
});

test("edits that wait for an event of a newer version take effect once it is left out", () => {
  const { bob, shed } = story();
  const items = itemsOf(bob);
  items[2] = seal(items[2].subarray(ENVELOPE_BYTES), 99);
  expect(kinds(EditableGeoComplex.load(fileOf(items)))).toEqual(["skipped", "waiting"]);
  const log = new LogRepair(items);
  const unreadable = log.pieces().filter(({ isReadable }) => !isReadable);
  const copy = EditableGeoComplex.load(fileOf(log.without(unreadable.map(({ id }) => id))));
  expect([sizes(copy), copy.attributes(shed), kinds(copy), copy.readOnly]).toEqual([
    [1, 16],
    { use: "tools" },
    [],
    false,
  ]);
  expect(copy.tolerance).toBe(0.001);
});

test("all the parts of a large entry go, and an unknown id is refused", () => {
  const { bob, shed } = story();
  bob.set(shed, "scan", "x".repeat(600_000));
  bob.set(shed, "use", "bikes");
  const log = new LogRepair(itemsOf(bob));
  const large = log.pieces().find(({ bytes }) => bytes > 600_000);
  const file = fileOf(log.without([large.id]));
  expect(file.length).toBeLessThan(2000);
  expect(EditableGeoComplex.load(file).attributes(shed)).toEqual({ use: "bikes" });
  expect(() => log.without(["nothing"])).toThrow(/no entry or item "nothing"/);
});
