import { expect } from "vitest";
import * as Y from "yjs";
import { EditableGeoComplex, GeoComplexError, HyperPlane } from "../../core/index.ts";
import { logOf } from "../../core/replica/yjs/document.ts";
import { create } from "../support/complexes.js";

export { create };

/** A replica whose concurrent edits fold in the order of `rank`, as Yjs orders them by client. */
export function replicaOf(complex, author, rank) {
  const replica = EditableGeoComplex.load(complex.save(), { author });
  replica.doc.clientID = rank;
  return replica;
}

/** The plane on which the coordinate `axis` is `offset`. */
export const across = (dimension, axis, offset) =>
  new HyperPlane(
    Array.from({ length: dimension }, (_, i) => Number(i === axis)),
    offset,
  );

export const sizes = (complex, ids = complex.cells(complex.dimension)) =>
  ids.map((id) => Number(complex.measure(id).toFixed(6))).sort((a, b) => a - b);

export const kinds = (complex) => complex.conflicts().map(({ kind }) => kind);

/** Merges all into all, and checks that they and a fresh fold agree on a valid complex. */
export function meet(...replicas) {
  const saves = replicas.map((replica) => replica.save());
  for (const replica of replicas) for (const save of saves) replica.merge(save);
  const fresh = EditableGeoComplex.load(replicas[0].save());
  expect(fresh.validate()).toEqual([]);
  for (const replica of replicas) {
    expect(replica.hash()).toBe(fresh.hash());
    expect(replica.conflicts()).toEqual(fresh.conflicts());
  }
}

/** Plays a scene twice, with Ada's offline edits first in the log and then with Bob's. */
export function inBothOrders(build, offline, check) {
  for (const adaFirst of [true, false]) {
    const { base, ...cells } = build();
    const [ada, bob] = [replicaOf(base, "ada", adaFirst ? 1 : 2), replicaOf(base, "bob", adaFirst ? 2 : 1)];
    const made = offline({ ada, bob, ...cells });
    meet(ada, bob);
    check({ ada, bob, adaFirst, ...cells, ...made });
  }
}

/** A room of 10 × 10, cut at x = 4. */
export function halvedRoom() {
  const base = create(2, { author: "base" });
  const room = base.addBox([0, 0], [10, 10]);
  const { below, above, section } = base.cut(across(2, 0, 4));
  return { base, room, left: below[0], right: above[0], wall: section[0] };
}

export function expectRefusal(complex, code, call) {
  const state = () => [complex.hash(), complex.history().length];
  const before = state();
  let error;
  try {
    call();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(GeoComplexError);
  expect(error.code, error.message).toBe(code);
  expect(state()).toEqual(before);
}

export const itemsOf = (complex) => logOf(complex.doc).toArray();

/** An update that appends items, as some other client would. */
export function updateWith(items, client = 7) {
  const doc = new Y.Doc();
  doc.clientID = client;
  logOf(doc).insert(0, items);
  return Y.encodeStateAsUpdate(doc);
}
