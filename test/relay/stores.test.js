import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { backUp } from "../../store/rooms/backup.js";
import { restore } from "../../store/rooms/restore.js";
import { openRoomStore } from "../../store/rooms/open.js";
import { programFor } from "../support/programs.js";
import { sql, startPostgres } from "./servers.js";
import { connect, relayFor, scratch } from "./support.js";

const initdb = programFor("the Postgres store", "initdb");
let postgres;
beforeAll(async () => void (postgres = initdb && (await startPostgres(initdb))));
afterAll(() => postgres?.remove());

const bytes = (...texts) => texts.map((text) => Buffer.from(text));
const texts = async (store, name, options) => (await store.read(name, options)).updates.map(String);
const code = (code) => expect.objectContaining({ code });

async function using(data, use) {
  const store = await openRoomStore(data);
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}

async function tamper(data, change) {
  const level = new ClassicLevel(join(data, "level"), { valueEncoding: "buffer" });
  await change(level);
  await level.close();
}

const key = (sequence) => `rplan\0${String(sequence).padStart(16, "0")}`;
const kinds = {
  embedded: {
    create: async () => scratch(),
    spoil: (data, sequence) => tamper(data, (level) => level.put(key(sequence), Buffer.from("spoiled"))),
    lose: (data, sequence) => tamper(data, (level) => level.del(key(sequence))),
    makeNewer: (data) => writeFileSync(join(data, "FORMAT"), "geocomplex relay 99\n"),
  },
  postgres: {
    create: () => postgres.newDatabase(),
    spoil: (data, sequence) =>
      sql(data, "UPDATE geocomplex_records SET record = 'spoiled' WHERE sequence = $1", [sequence]),
    lose: (data, sequence) => sql(data, "DELETE FROM geocomplex_records WHERE sequence = $1", [sequence]),
    makeNewer: (data) => sql(data, "UPDATE geocomplex_schema SET version = version + 1"),
  },
};

for (const [kind, { create, spoil, lose, makeNewer }] of Object.entries(kinds)) {
  describe.runIf(kind === "embedded" || initdb)(`the ${kind} store`, () => {
    it("keeps updates in order and apart, under any name, across a restart", async () => {
      const data = await create();
      const names = ["plan", "plan2", "Plan", "../up", "a/b", "план 🏠", "'; DROP TABLE x; --", 'a,"b}\\', "NULL"];
      await using(data, async (store) => {
        expect(await store.read("plan")).toMatchObject({ head: 0, updates: [] });
        for (const name of names) expect(await store.append(name, bytes(name, "second"))).toMatchObject({ head: 2 });
      });
      await using(data, async (store) => {
        for (const name of names) expect(await texts(store, name)).toEqual([name, "second"]);
        expect(await texts(store, "plan", { after: 1 })).toEqual(["second"]);
        expect(await texts(store, "plan", { after: 2 })).toEqual([]);
        expect((await store.heads(["none", ...names])).map(({ head }) => head)).toEqual([0, ...names.map(() => 2)]);
        expect((await store.list()).map(({ name }) => name).sort()).toEqual(names.toSorted());
      });
    });

    it("numbers concurrent appends without gaps, while it is read and compacted", async () => {
      await using(await create(), async (store) => {
        await store.append("plan", bytes("a", "b", "c"));
        const appends = Array.from({ length: 40 }, (_, i) => store.append("plan", bytes(`${i}`)));
        const others = [
          store.compact("plan", 3, bytes("abc")),
          ...appends.map((done) => done.then(() => store.read("plan"))),
        ];
        const heads = await Promise.all(appends);
        await Promise.all(others);
        const stored = await texts(store, "plan");
        expect(stored).toHaveLength(41);
        heads.forEach(({ head }, i) => expect(stored[head - 3]).toBe(`${i}`));
      });
    });

    it("gives a reader that is behind a compaction all of it, and ignores a stale compaction", async () => {
      await using(await create(), async (store) => {
        await store.append("plan", bytes("a", "b", "c", "d", "e"));
        await store.compact("plan", 4, bytes("ab", "cd"));
        await store.compact("plan", 3, bytes("stale"));
        await store.compact("plan", 9, bytes("ahead"));
        expect(await texts(store, "plan", { after: 3 })).toEqual(["ab", "cd", "e"]);
        expect(await texts(store, "plan", { after: 4 })).toEqual(["e"]);
        expect(await store.append("plan", bytes("f"))).toMatchObject({ head: 6 });
      });
    });

    it("keeps a document's first dimension", async () => {
      await using(await create(), async (store) => {
        await store.append("plan", bytes("a"));
        await store.append("plan", bytes("b"), 2);
        await store.append("plan", bytes("c"));
        await expect(store.append("plan", bytes("d"), 3)).rejects.toEqual(code("wrong-dimension"));
        expect(await texts(store, "plan")).toEqual(["a", "b", "c"]);
      });
    });

    it.each([
      ["a spoiled record", spoil, 2, ["a", "c"]],
      ["a lost first record", lose, 1, ["b", "c"]],
      ["a lost last record", lose, 3, ["a", "b"]],
    ])("reports %s", async (_, harm, sequence, left) => {
      const data = await create();
      await using(data, (store) => store.append("plan", bytes("a", "b", "c")));
      await harm(data, sequence);
      await using(data, async (store) => {
        await expect(store.read("plan")).rejects.toThrow(`"plan" is damaged: record ${sequence}`);
        expect(await texts(store, "plan", { onDamage() {} })).toEqual(left);
      });
    });

    it("refuses data from a newer version", async () => {
      const data = await create();
      await using(data, () => {});
      await makeNewer(data);
      await expect(openRoomStore(data)).rejects.toEqual(code("newer-version"));
    });

    it("is backed up while a relay writes to it, and restored into either store", async () => {
      const relay = await relayFor({ data: await create() });
      const [ada, other] = [await connect(relay), await connect(relay, { name: "другой" })];
      await other.add("other", { dimension: 3 }).confirmed();
      for (let i = 0; i < 20; i++) await ada.add(`${i}`, { size: 250_000 }).confirmed();
      const confirmed = ada.texts;
      let isSaved = false;
      const editing = (async () => {
        while (!isSaved) await ada.add("later", { size: 50_000 }).confirmed();
      })();
      const file = join(scratch(), "backup");
      const result = await backUp(relay.data, file).finally(() => (isSaved = true));
      await editing;
      expect(result).toEqual({ documents: 2, damage: [] });
      for (const target of initdb ? Object.values(kinds) : [kinds.embedded]) {
        const data = await target.create();
        await restore(file, data);
        const restored = await relayFor({ data });
        expect((await connect(restored)).texts.slice(0, 20)).toEqual(confirmed);
        expect((await connect(restored, { name: "другой" })).texts).toEqual(["other"]);
      }
    });
  });
}

describe("the embedded store's directory", () => {
  it("is refused to a second relay", async () => {
    const { data } = await relayFor();
    await expect(openRoomStore(data)).rejects.toEqual(code("storage-locked"));
  });

  it.each([".log", ".ldb"])("never passes damage to a %s file off as a shorter history", async (extension) => {
    const all = Array.from({ length: 30 }, (_, i) => `record ${i}`.padEnd(2000));
    let reported = 0;
    for (const share of [0, 0.001, 0.3, 0.6, 0.9, 0.999]) {
      const data = scratch();
      await using(data, async (store) => {
        for (const text of all) await store.append("plan", bytes(text));
      });
      if (extension === ".ldb") await using(data, () => {});
      const path = join(
        data,
        "level",
        readdirSync(join(data, "level")).find((name) => name.endsWith(extension)),
      );
      const content = readFileSync(path);
      content[Math.floor(content.length * share)] ^= 0x55;
      writeFileSync(path, content);
      const outcome = await using(data, (store) => texts(store, "plan")).catch((error) => error);
      if (outcome instanceof Error) reported++;
      expect(outcome).toEqual(outcome instanceof Error ? code("damaged-data") : all);
    }
    expect(reported).toBeGreaterThanOrEqual(4);
  });

  it("is not started afresh when its database is gone", async () => {
    const data = scratch();
    await using(data, (store) => store.append("plan", bytes("a")));
    rmSync(join(data, "level"), { recursive: true });
    await expect(openRoomStore(data)).rejects.toThrow(/Cannot open/);
  });

  it("holds the old records or the new, wherever a crash cuts a compaction", async () => {
    const data = scratch();
    const journal = (directory) => join(directory, "level", "000003.log");
    let before;
    await using(data, async (store) => {
      await store.append("plan", bytes("a", "b", "c"));
      before = readFileSync(journal(data)).length;
      await store.compact("plan", 3, bytes("abc"));
    });
    const whole = readFileSync(journal(data));
    for (let length = whole.length; length >= before; length -= 7) {
      const crashed = scratch();
      cpSync(data, crashed, { recursive: true });
      writeFileSync(journal(crashed), whole.subarray(0, length));
      const expected = length === whole.length ? ["abc"] : ["a", "b", "c"];
      expect(await using(crashed, (store) => texts(store, "plan"))).toEqual(expected);
    }
  });
});

describe.runIf(initdb)("the Postgres schema", () => {
  it("is set up once when several relays start together", async () => {
    const data = await postgres.newDatabase();
    const stores = await Promise.all(Array.from({ length: 5 }, () => openRoomStore(data)));
    onTestFinished(() => Promise.all(stores.map((store) => store.close())));
    expect(await sql(data, "SELECT version FROM geocomplex_schema")).toEqual([{ version: 3 }]);
    expect(new Set(stores.map((store) => store.sharedId)).size).toBe(1);
  });
});

describe("backup and restore", () => {
  async function backedUp(options) {
    const relay = await relayFor();
    const ada = await (await connect(relay)).add("first", options).confirmed();
    const file = join(scratch(), "backup");
    await backUp(relay.data, file);
    return { relay, ada, file };
  }

  it("merges into a store without losing or repeating anything", async () => {
    const { relay, ada, file } = await backedUp();
    await ada.add("second").confirmed();
    await relay.close();
    await restore(file, relay.data);
    expect(await using(relay.data, (store) => store.heads(["plan"]))).toEqual([{ head: 2 }]);
    expect((await connect(await relayFor({ data: relay.data }))).texts).toEqual(["first", "second"]);
  });

  it("gets back from a client what came after the backup", async () => {
    const { ada, file } = await backedUp();
    await ada.add("second").confirmed();
    const data = scratch();
    await restore(file, data);
    const restored = await relayFor({ data });
    await connect(restored, { doc: ada.doc });
    expect((await connect(restored)).texts).toEqual(["first", "second"]);
  });

  it("refuses a backup that is changed or cut at any byte, and writes nothing", async () => {
    const { file } = await backedUp();
    const [sound, data] = [readFileSync(file), join(scratch(), "new")];
    for (let i = 0; i < sound.length; i++) {
      for (const content of [sound.subarray(0, i), sound.with(i, sound[i] ^ 0x42)]) {
        writeFileSync(file, content);
        await expect(restore(file, data)).rejects.toThrow(/is damaged or cut short|is not a geocomplex backup/);
      }
    }
    writeFileSync(file, "geocomplex backup 99\n");
    await expect(restore(file, data)).rejects.toEqual(code("newer-version"));
    expect(existsSync(data)).toBe(false);
  });

  it("refuses to mix dimensions, to replace a file unasked, and to back up nothing", async () => {
    const [{ relay, file }, solid] = [await backedUp(), await backedUp({ dimension: 3 })];
    await relay.close();
    await expect(restore(solid.file, relay.data)).rejects.toEqual(code("wrong-dimension"));
    await expect(backUp(relay.data, file)).rejects.toThrow(/exists already/);
    await expect(backUp(scratch(), file, { force: true })).rejects.toEqual(code("not-found"));
    expect(readdirSync(join(file, ".."))).toEqual(["backup"]);
  });

  it("saves what is sound of a damaged document, but not over an earlier backup", async () => {
    const { relay, ada, file } = await backedUp();
    await ada.add("second").confirmed();
    await relay.close();
    await kinds.embedded.spoil(relay.data, 2);
    await expect(backUp(relay.data, file, { force: true })).rejects.toThrow(/was kept/);
    expect((await backUp(relay.data, `${file}2`)).damage).toEqual([expect.stringContaining("record 2")]);
    const data = scratch();
    await restore(`${file}2`, data);
    expect((await connect(await relayFor({ data }))).texts).toEqual(["first"]);
  });
});
