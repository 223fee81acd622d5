import { describe, expect, it } from "vitest";
import * as Y from "yjs";
import { seal } from "../../core/fold/coding/envelope.js";
import { createLogDocument, logOf } from "../../core/replica/yjs/document.js";
import { firstDimension, screenUpdate } from "../../core/replica/yjs/guard.js";
import { encodeUpdate, missingBytes, nextPiece } from "../../core/replica/yjs/structs.js";
import { seeded } from "../support/random.js";

const item = (mark, dimension = 2) => seal(Uint8Array.of(1, dimension, mark));
const append = (doc, ...items) => logOf(doc).insert(logOf(doc).length, items);
const marks = (doc) => logOf(doc).map((bytes) => bytes?.[7] ?? null);
const all = (doc) => Y.encodeStateAsUpdate(doc);
const take = (doc, bytes) => Y.applyUpdate(doc, screenUpdate(doc, bytes));
function copyOf(doc) {
  const copy = new Y.Doc();
  Y.applyUpdate(copy, all(doc));
  return copy;
}

describe("screenUpdate", () => {
  it("returns an ordinary update as it is", () => {
    const source = createLogDocument();
    append(source, item(1));
    const bytes = all(source);
    expect(screenUpdate(createLogDocument(), bytes)).toBe(bytes);
  });

  it("drops deletions from the log and keeps the rest, other types' deletions too", () => {
    const doc = createLogDocument();
    append(doc, item(1), item(2));
    doc.getText("note").insert(0, "hello world");
    const vandal = copyOf(doc);
    logOf(vandal).delete(0, 2);
    vandal.getText("note").delete(5, 6);
    vandal.getText("note").insert(5, "!?");
    vandal.getText("note").delete(6, 1);
    append(vandal, item(3));
    take(doc, all(vandal));
    expect(marks(doc).sort()).toEqual([1, 2, 3]);
    expect(doc.getText("note").toString()).toBe("hello!");
  });

  it("drops deletions of items that have not arrived, whether as ranges or as tombstones", () => {
    const author = createLogDocument();
    append(author, item(1), item(2));
    const vandal = copyOf(author);
    logOf(vandal).delete(0, 2);
    const doc = createLogDocument();
    take(doc, encodeUpdate([], new Map([[author.clientID, [{ clock: 0, len: 2 ** 40 }]]])));
    take(doc, all(vandal));
    take(doc, all(author));
    expect(marks(doc)).toEqual([1, 2]);
  });

  it("does not lock out a device that erased an item before sending it", () => {
    const device = new Y.Doc();
    append(device, item(1));
    logOf(device).delete(0, 1);
    append(device, item(2));
    const doc = createLogDocument();
    take(doc, all(device));
    expect(marks(doc).filter(Boolean)).toEqual([2]);
  });

  it("refuses another dimension, but passes damaged items and other types' bytes", () => {
    const [doc, other, harmless] = [createLogDocument(), createLogDocument(), createLogDocument()];
    append(doc, Uint8Array.of(9), item(1));
    append(other, item(1, 3));
    expect(firstDimension(doc)).toBe(2);
    expect(() => screenUpdate(doc, all(other))).toThrow(expect.objectContaining({ code: "wrong-dimension" }));
    expect(() => screenUpdate(createLogDocument(), all(other), { dimension: 2 })).toThrow(/dimension 2.*3/);
    append(harmless, item(1, 3).fill(0, 1, 2), "text");
    harmless.getArray("files").push([item(1, 3)]);
    take(doc, all(harmless));
    expect(logOf(doc).length).toBe(4);
  });

  it("either refuses a mangled update or lets it apply whole, with the history intact", () => {
    const random = seeded(1);
    const base = createLogDocument();
    base.clientID = 1;
    append(base, item(1), item(2));
    const source = copyOf(base);
    source.clientID = 2;
    append(source, item(3), item(4));
    source.getMap("m").set("k", new Y.Text("abc"));
    source.getMap("m").set("k", 1);
    const sound = Y.encodeStateAsUpdate(source, Y.encodeStateVector(base));
    let refused = 0;
    for (let run = 0; run < 3000; run++) {
      const bytes = sound.slice(0, run % 5 ? undefined : random.int(sound.length));
      bytes[random.int(bytes.length)] = random.int(run % 2 ? 256 : 4);
      const doc = copyOf(base);
      let screened;
      try {
        screened = screenUpdate(doc, bytes);
      } catch (error) {
        expect(error.code).toBe("damaged-data");
        refused++;
        continue;
      }
      Y.applyUpdate(doc, screened);
      expect(logOf(doc).toArray()).toEqual(expect.arrayContaining([item(1), item(2)]));
    }
    expect(refused).toBeGreaterThan(500);
    expect(refused).toBeLessThan(2900);
  });
});

describe("nextPiece", () => {
  it("gives pieces that each apply at once, while the document goes on changing", () => {
    for (let seed = 0; seed < 30; seed++) {
      const random = seeded(seed);
      const docs = Array.from({ length: 4 }, createLogDocument);
      const edit = (doc) => {
        const text = doc.getText("note");
        append(doc, item(random.int(256)));
        text.insert(random.int(text.length + 1), "abc");
        text.delete(random.int(text.length), 1);
        take(doc, all(random.pick(docs)));
      };
      for (let i = 0; i < 60; i++) edit(random.pick(docs));
      const [source, peer, clocks] = [docs[0], createLogDocument(), new Map()];
      let pieces = 0;
      for (let last = false; !last; pieces++) {
        if (pieces < 3) edit(source);
        const piece = nextPiece(source, clocks, 150);
        take(peer, piece.bytes);
        expect(peer.store.pendingStructs).toBeNull();
        last = piece.last;
      }
      expect(pieces).toBeGreaterThan(3);
      expect(marks(peer)).toEqual(marks(source));
      expect(peer.getText("note").toString()).toBe(source.getText("note").toString());
      expect(missingBytes(source, clocks)).toBe(0);
    }
  });
});
