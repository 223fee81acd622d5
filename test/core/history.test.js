import { describe, expect, test } from "vitest";
import { EditableGeoComplex } from "../../core/index.ts";
import { across, create, halvedRoom, meet, replicaOf, sizes } from "./support.js";

const labels = (entries) => entries.map(({ label }) => label);
const blockers = ({ status, blockedBy }) => [status, ...blockedBy.map(({ author }) => author)];

/** Ada and Bob, who hear of each other's edits at once. */
function online() {
  const { base, ...cells } = halvedRoom();
  const [ada, bob] = [replicaOf(base, "ada", 1), replicaOf(base, "bob", 2)];
  ada.doc.on("update", (update) => bob.merge(update));
  bob.doc.on("update", (update) => ada.merge(update));
  return { ada, bob, ...cells };
}

describe("undo", () => {
  test("goes all the way back and forth, across reloads", () => {
    let complex = create(3);
    const hashes = [complex.hash()];
    for (const edit of [
      () => complex.addBox([0, 0, 0], [2, 2, 2]),
      () => complex.cut(across(3, 0, 1)),
      () => complex.set(complex.cells(3)[0], "use", "hall"),
      () => complex.translate(complex.cells(3), [1, 1, 1]),
      () => complex.join(complex.cells(3)),
      () => complex.remove(complex.cells(3)),
    ]) {
      edit();
      hashes.push(complex.hash());
    }
    expect(labels(complex.history())).toEqual([
      "Add a box",
      "Cut a solid",
      "Set use",
      "Move 2 solids",
      "Join 2 solids",
      "Remove a solid",
    ]);
    const step = (direction) => {
      complex = EditableGeoComplex.load(complex.save(), { author: "ada" });
      return complex[direction]().status === "done" ? complex.hash() : "empty";
    };
    expect(hashes.map(() => step("undo"))).toEqual([...hashes.slice(0, -1).reverse(), "empty"]);
    expect(hashes.map(() => step("redo"))).toEqual([...hashes.slice(1), "empty"]);
  });

  test("a new entry ends the redo", () => {
    const { base, left } = halvedRoom();
    base.set(left, "a", 1);
    base.undo();
    base.set(left, "b", 1);
    expect(base.redo()).toEqual({ status: "empty" });
  });

  test("is blocked by what others built, and can skip to an entry that is free", () => {
    const { ada, bob, left, right } = online();
    ada.set(right, "use", "hall");
    bob.set(ada.cut(across(2, 1, 5), { cells: [left] }).below[0], "use", "bath");
    expect(blockers(ada.undo())).toEqual(["blocked", "bob"]);
    expect(ada.undo({ skipBlocked: true })).toMatchObject({
      status: "done",
      entry: { label: "Set use", active: false },
    });
    expect([bob.attributes(right), sizes(bob)]).toEqual([{}, [20, 20, 60]]);
  });

  test("of a move is blocked by what was built on the moved vertex", () => {
    const { ada, bob, left } = online();
    ada.move(ada.locate([0, 0])[0], [-2, 0]);
    bob.cut(across(2, 1, 5), { cells: [left] });
    expect(blockers(ada.undo())).toEqual(["blocked", "bob"]);
  });

  test("of a join is blocked by a move of the whole, which would leave the inner vertices behind", () => {
    const { ada, bob, left, right } = online();
    bob.translate([ada.join([left, right])], [100, 0]);
    expect(blockers(ada.undo())).toEqual(["blocked", "bob"]);
  });

  test("does not hide someone's label by taking back a restore, nor does redo by removing again", () => {
    const { ada, bob, left, right } = online();
    ada.remove([left]);
    ada.restore([left]);
    bob.set(left, "use", "kitchen");
    expect(blockers(ada.undo())).toEqual(["blocked", "bob"]);
    ada.remove([right]);
    ada.undo();
    bob.set(right, "use", "hall");
    expect(blockers(ada.redo())).toEqual(["blocked", "bob"]);
    meet(ada, bob);
    expect([sizes(ada), ada.conflicts()]).toEqual([[40, 60], []]);
  });

  test("a redone cut follows a room that was moved meanwhile", () => {
    const { ada, bob, room } = online();
    ada.cut(across(2, 1, 5));
    ada.undo();
    bob.translate([room], [50, 0]);
    expect(ada.redo().status).toBe("done");
    expect([sizes(bob), bob.bounds().min]).toEqual([
      [20, 20, 30, 30],
      [50, 0],
    ]);
  });

  test("redo is blocked when what it builds on is gone", () => {
    const { ada, bob } = online();
    ada.set(bob.addBox([20, 0], [21, 1]), "use", "shed");
    ada.undo();
    bob.undo();
    expect(blockers(ada.redo())).toEqual(["blocked", "bob"]);
  });
});

test("a cascading revert takes what was built on an entry, as one step that can be undone", () => {
  const { ada, bob, left, room } = online();
  bob.set(bob.cut(across(2, 1, 5), { cells: [left] }).below[0], "use", "bath");
  bob.addBox([20, 0], [21, 1]);
  const [before, cut] = [ada.hash(), ada.history()[1]];
  expect(blockers(ada.revert(cut.id))).toEqual(["blocked", "bob"]);
  expect(ada.revert(cut.id, { cascade: true }).status).toBe("done");
  expect([sizes(bob), bob.resolve(room)]).toEqual([[1, 100], [room]]);
  expect(bob.history().map(({ active }) => active)).toEqual([true, false, false, false, true, true]);
  ada.undo();
  expect(bob.hash()).toBe(before);
  ada.redo();
  expect(sizes(bob)).toEqual([1, 100]);
});

test("tags, diffs and lineage tell how a cell came about", () => {
  const { base, room, left, right, wall } = halvedRoom();
  base.tag("halved");
  base.set(left, "use", "kitchen");
  base.tag("labelled", base.history().at(-1).id);
  const whole = base.join([left, right]);
  expect(base.tags().map(({ name }) => name)).toEqual(["halved", "labelled"]);
  expect(base.diff("halved", "labelled")).toEqual({ added: [], changed: [left], removed: [] });
  expect(base.diff("labelled")).toEqual({ added: [whole], changed: [], removed: [wall, left, right] });
  expect(base.at("labelled").attributes(left)).toEqual({ use: "kitchen" });
  const { entries, cells } = base.lineage(whole);
  expect([labels(entries), cells]).toEqual([
    ["Add a box", "Cut a face", "Join 2 faces"],
    [room, left, right],
  ]);
});

test("a tag after an undo follows the latest entry in force, and is found by the name that it was given", () => {
  const { base, left } = halvedRoom();
  base.set(left, "use", "kitchen");
  base.undo();
  base.tag("\uFEFFhalved");
  expect(base.tags()[0].entry).toBe(base.history()[1].id);
  expect(base.revert("\uFEFFhalved")).toMatchObject({ status: "done", entry: { label: "Cut a face" } });
});

test("a cursor replays the construction, and reports each step", () => {
  const { base, room, left, right } = halvedRoom();
  const cursor = base.cursor();
  base.remove([left]);
  expect(cursor.seek(1).added).toContain(room);
  expect(cursor.seek(2).replaced.get(room).sort()).toEqual([left, right].sort());
  cursor.seek(0);
  expect([cursor.length, cursor.position, cursor.complex.counts()]).toEqual([2, 0, [0, 0, 0]]);
});

test("a fork leaves the original alone until it is merged", () => {
  const { base, left } = halvedRoom();
  const branch = base.fork();
  branch.remove([left]);
  expect(sizes(base)).toEqual([40, 60]);
  base.merge(branch.save());
  expect(sizes(base)).toEqual([60]);
  expect(base.undo().entry.label).toBe("Remove a face");
});

test("listeners hear of changes in order, even if one of them edits", () => {
  const { ada, bob, left, right } = online();
  const heard = [];
  const stop = ada.on("change", ({ changed }) => changed[0] === left && ada.set(right, "echo", true));
  ada.on("change", ({ changed, local }) => heard.push([changed, local]));
  bob.set(left, "a", 1);
  stop();
  ada.set(left, "a", 2);
  expect(heard).toEqual([
    [[left], false],
    [[right], true],
    [[left], true],
  ]);
  meet(ada, bob);
});
