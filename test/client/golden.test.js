// Stores that released versions wrote must open for ever. write-golden.mjs made them.
import "fake-indexeddb/auto";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { openDB } from "idb";
import { describe, expect, test } from "vitest";
import { listDocuments } from "../../client/index.js";
import { load } from "../../client/load.js";
import { openReplica } from "../../core/complex/port.js";
import { RecordSet } from "../../store/device/record-set.js";
import { directoryStore, indexedDbStore } from "../../store/index.js";
import { open, scratch } from "./support.js";

const GOLDEN = fileURLToPath(new URL("../golden/data/device", import.meta.url));

function copyOfDirectory(folder) {
  const directory = scratch();
  cpSync(join(folder, "directory"), directory, { recursive: true });
  return directoryStore(directory);
}

async function copyOfIndexedDb(folder) {
  const { version, stores } = JSON.parse(readFileSync(join(folder, "indexed-db.json"), "utf8"));
  const name = crypto.randomUUID();
  const db = await openDB(name, version, {
    upgrade: (created) => Object.keys(stores).forEach((store) => created.createObjectStore(store)),
  });
  for (const [store, entries] of Object.entries(stores)) {
    for (const [key, value] of entries) {
      await db.put(store, value.base64 ? new Uint8Array(Buffer.from(value.base64, "base64")) : value, key);
    }
  }
  db.close();
  return indexedDbStore(name);
}

describe.each(readdirSync(GOLDEN))("what version %s stored", (version) => {
  test.each([
    ["in a directory", copyOfDirectory],
    ["in IndexedDB", copyOfIndexedDb],
  ])("%s opens, with and without its checkpoint, and can be undone by its author", async (_, copy) => {
    for (const dropped of [[], ["checkpoint"]]) {
      const store = await copy(join(GOLDEN, version));
      expect(await store.keys("Floor plan")).toContain("checkpoint");
      await store.remove("Floor plan", dropped);
      expect(await listDocuments({ store })).toMatchObject([{ name: "Floor plan", dimension: 2, unsynced: 101 }]);
      const { complex } = await open({ name: "Floor plan", dimension: undefined, store });
      const rooms = () =>
        [
          [1, 1],
          [9, 1],
        ].map((point) => complex.locate(point)[0]);
      expect(complex.counts()).toEqual([6, 7, 2]);
      expect(complex.tolerance).toBe(1e-6);
      expect(rooms().map((room) => complex.measure(room))).toEqual([40, 60]);
      expect(rooms().map((room) => complex.attributes(room))).toEqual([{ use: "kitchen" }, { step: 99 }]);
      expect(complex.history()).toHaveLength(103);
      expect(complex.history()[0].authorName).toBe("Ada");
      expect(complex.undo().status).toBe("done");
      expect(complex.attributes(rooms()[0])).toEqual({});
    }
  });
});

test("a checkpoint of the first release is not trusted, as it may hold half a fold", async () => {
  const records = new RecordSet(copyOfDirectory(join(GOLDEN, "1")), "Floor plan");
  const { doc, outbox } = await load(records);
  const { port, usedCheckpoint } = openReplica({ doc, outbox, checkpoint: await records.readCheckpoint() });
  expect(usedCheckpoint).toBe(false);
  expect(openReplica({ doc, outbox, checkpoint: port.checkpoint() }).usedCheckpoint).toBe(true);
});
