// A store and a backup as the first release wrote them. Every later release must open them.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import * as Y from "yjs";
import { EditableGeoComplex } from "../../core/index.js";
import { restore } from "../../store/rooms/restore.js";
import { connect, relayFor, scratch } from "./support.js";

const folder = fileURLToPath(new URL("../golden/data/relay", import.meta.url));
const expected = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));

describe("golden relay data", () => {
  it.each([
    ["store", (data) => cpSync(join(folder, "store"), data, { recursive: true })],
    ["backup", (data) => restore(join(folder, "relay.backup"), data)],
  ])("the %s holds the same documents, and takes more edits", async (_, fill) => {
    const data = scratch();
    await fill(data);
    const relay = await relayFor({ data });
    const found = {};
    for (const { name, dimension, bytes, modified } of await (await fetch(`${relay.http}/api/documents`)).json()) {
      const client = await connect(relay, { name });
      const complex = EditableGeoComplex.load(Y.encodeStateAsUpdate(client.doc));
      found[name] = { counts: complex.counts(), entries: complex.history().length, hash: complex.hash() };
      expect([dimension, bytes > 20, modified > 0]).toEqual([complex.dimension, true, true]);
      await client.add("more", { dimension: complex.dimension }).confirmed();
    }
    expect(found).toEqual(expected);
  });
});
