import { expect, test } from "vitest";
import * as Y from "yjs";
import { EditableGeoComplex } from "../../core/index.ts";
import { across, create, expectRefusal, kinds } from "./support.js";

function cutRoom() {
  const ada = create(2);
  ada.addBox([0, 0], [10, 10]);
  const bob = ada.fork({ author: "bob" });
  ada.cut(across(2, 0, 4));
  return { ada, bob };
}

test("no damaged byte gets into a merge, where it would keep the sound edit out", () => {
  const { ada, bob } = cutRoom();
  for (const sound of [ada.save(), ada.changesSince(bob.version())])
    for (let at = 0; at < sound.length - 4; at++)
      expectRefusal(bob, "damaged-data", () => bob.merge(sound.with(at, sound[at] ^ (1 << (at % 8)))));
  bob.merge(ada.save());
  expect([bob.hash(), bob.conflicts()]).toEqual([ada.hash(), []]);
});

test("a damaged document loads only when salvaged, and lists what it lost", () => {
  const { ada, bob } = cutRoom();
  const bytes = Buffer.from(ada.save());
  bytes[bytes.indexOf("Cut a face")] ^= 1;
  expect(() => EditableGeoComplex.load(bytes)).toThrow(/checksum/);
  const salvaged = EditableGeoComplex.load(bytes, { salvage: true });
  expect([salvaged.hash(), kinds(salvaged)]).toEqual([bob.hash(), ["skipped"]]);
});

test("Yjs takes a saved document, and a bare Yjs update loads", () => {
  const { ada } = cutRoom();
  const doc = new Y.Doc();
  Y.applyUpdate(doc, ada.save());
  expect(EditableGeoComplex.load(Y.encodeStateAsUpdate(doc)).hash()).toBe(ada.hash());
});
