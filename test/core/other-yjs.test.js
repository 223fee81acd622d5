import { createRequire } from "node:module";
import { expect, test } from "vitest";
import * as Y from "yjs";
import { EditableGeoComplex } from "../../core/index.js";

const required = createRequire(import.meta.url)("yjs");

function pair() {
  const ada = new EditableGeoComplex({ dimension: 2 });
  ada.addBox([0, 0], [1, 1]);
  const bob = ada.fork();
  ada.addBox([2, 0], [3, 1]);
  return { bob, update: Y.encodeStateAsUpdate(ada.doc) };
}

test("an update through a Yjs that require() loaded is refused, and leaves the log whole", () => {
  const { bob, update } = pair();
  expect(() => required.applyUpdate(bob.doc, update)).toThrow("second copy of Yjs");
  expect(bob.readOnly).toContain("require()");
  expect(() => bob.addVertex([9, 9])).toThrow(expect.objectContaining({ code: "unsupported-operation" }));
  Y.applyUpdate(bob.doc, update);
  expect(EditableGeoComplex.load(bob.save()).counts()[2]).toBe(2);
  expect(bob.counts()[2]).toBe(2);
});

test("one that slips in within a transaction of ours is noticed", () => {
  const { bob, update } = pair();
  bob.doc.transact(() => required.applyUpdate(bob.doc, update));
  expect(bob.readOnly).toContain("second copy of Yjs");
});
