import "fake-indexeddb/auto";
import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deleteDB, openDB } from "idb";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { directoryStore, indexedDbStore, memoryStore } from "../../store/index.js";

const scratch = mkdtempSync(join(tmpdir(), "geocomplex-store-"));
afterAll(() => rmSync(scratch, { recursive: true }));
afterEach(() => vi.restoreAllMocks());
let places = 0;
const newDirectory = () => join(scratch, `${places++}`, "nested");
const bytes = (...values) => Uint8Array.from(values);

// Each gives a function that opens one new place, as often as there are tabs or processes.
const kinds = {
  memory: () =>
    (
      (store) => () =>
        store
    )(memoryStore()),
  directory: () => directoryStore.bind(null, newDirectory()),
  IndexedDB: () => indexedDbStore.bind(null, `database-${places++}`),
};

describe.each(Object.entries(kinds))("the %s store", (_, newPlace) => {
  test("starts empty", async () => {
    const store = newPlace()();
    expect(await store.documents()).toEqual([]);
    expect(await store.keys("plan")).toEqual([]);
    expect(await store.read("plan", ["a"])).toEqual([undefined]);
    await store.remove("plan", ["a"]);
    await store.delete("plan");
  });

  test("gives the next user what was written, with the keys in order", async () => {
    const open = newPlace();
    await open().write("plan", "b", bytes(0, 1, 2, 3).subarray(1, 3));
    await open().write("plan", "a-1", bytes());
    expect(await open().keys("plan")).toEqual(["a-1", "b"]);
    expect(await open().read("plan", ["b", "c", "a-1"])).toEqual([bytes(1, 2), undefined, bytes()]);
  });

  test("overwrites, replaces and removes only the records named", async () => {
    const store = newPlace()();
    for (const key of "abcd") await store.write("plan", key, bytes(1));
    await store.write("plan", "a", bytes(2), ["b", "gone"]);
    await store.remove("plan", ["c"]);
    expect(await store.keys("plan")).toEqual(["a", "d"]);
    expect(await store.read("plan", ["a"])).toEqual([bytes(2)]);
    await store.remove("plan", ["a", "d"]);
    expect(await store.documents()).toEqual([]);
  });

  test("keeps documents apart, whatever their names", async () => {
    const store = newPlace()();
    const names = ["plan", "Plan", "plan ", "plan/a", "../plan", "..", "CON", "間取り", "é".repeat(200)];
    for (const [i, name] of names.entries()) await store.write(name, "a", bytes(i));
    await store.delete("plan");
    expect((await store.documents()).sort()).toEqual(names.slice(1).sort());
    for (const [i, name] of names.entries()) expect(await store.read(name, ["a"])).toEqual([i ? bytes(i) : undefined]);
  });

  test("loses nothing to users who start and write at once, and gives them one author", async () => {
    const users = Array.from({ length: 4 }, newPlace());
    const authors = await Promise.all(users.map((store) => store.author()));
    expect(new Set(authors).size).toBe(1);
    expect(await newPlace()().author()).not.toBe(authors[0]);
    const keys = Array.from({ length: 40 }, (_, i) => `${100 + i}`);
    await Promise.all(keys.map((key, i) => users[i % 4].write("plan", key, bytes(i))));
    expect(await users[0].read("plan", keys)).toEqual(keys.map((_, i) => bytes(i)));
  });

  test("tells watchers of another user's writes, also to a document that is new", async () => {
    const open = newPlace();
    const [listener, stopped] = [vi.fn(), vi.fn()];
    const stop = open().watch("plan", listener);
    open().watch("plan", stopped)();
    for (const key of "ab") {
      listener.mockClear();
      await open().write("plan", key, bytes(1));
      await vi.waitFor(() => expect(listener).toHaveBeenCalled(), 5000);
    }
    stop();
    expect(stopped).not.toHaveBeenCalled();
  });
});

describe("a directory", () => {
  test("that cannot be made gives the cause", async () => {
    writeFileSync(join(scratch, "file"), "");
    await expect(directoryStore(join(scratch, "file")).write("plan", "a", bytes())).rejects.toMatchObject({
      code: "storage-failed",
      cause: { code: "ENOTDIR" },
    });
  });

  test.each([
    ["newer-version", '{"format":"geocomplex-device","version":2}'],
    ["damaged-data", '{"format":"geoc'],
  ])("is refused with %s and left alone", async (code, text) => {
    const directory = newDirectory();
    await directoryStore(directory).author();
    writeFileSync(join(directory, "device.json"), text);
    await expect(directoryStore(directory).write("plan", "a", bytes())).rejects.toMatchObject({ code });
    expect(readdirSync(directory)).toEqual(["device.json"]);
    expect(readFileSync(join(directory, "device.json"), "utf8")).toBe(text);
  });

  test("ignores half-written files, and clears old ones away", async () => {
    const directory = newDirectory();
    const store = directoryStore(directory);
    await store.write("plan", "a", bytes(1));
    const folder = join(directory, "documents", readdirSync(join(directory, "documents"))[0]);
    for (const file of [".tmp-old", ".tmp-recent", ".DS_Store"]) writeFileSync(join(folder, file), "half");
    utimesSync(join(folder, ".tmp-old"), 0, 0);
    expect(await store.keys("plan")).toEqual(["a"]);
    await store.write("plan", "b", bytes(2), ["a"]);
    expect(readdirSync(folder).sort()).toEqual([".DS_Store", ".tmp-recent", "b", "name.txt"]);
  });
});

describe("IndexedDB", () => {
  test("that is blocked gives the cause, and works once it is allowed", async () => {
    const store = indexedDbStore("blocked");
    const cause = new DOMException("Access is denied.", "SecurityError");
    vi.spyOn(indexedDB, "open").mockImplementationOnce(() => {
      throw cause;
    });
    await expect(store.keys("plan")).rejects.toMatchObject({ code: "storage-failed", cause });
    expect(await store.keys("plan")).toEqual([]);
  });

  test("makes way for a newer version, and then says so", async () => {
    const store = indexedDbStore("upgraded");
    await store.write("plan", "a", bytes(1));
    (await openDB("upgraded", 2)).close();
    await expect(store.keys("plan")).rejects.toMatchObject({ code: "newer-version" });
  });

  test("carries on after the database was deleted", async () => {
    const store = indexedDbStore("cleared");
    await store.write("plan", "a", bytes(1));
    await deleteDB("cleared");
    await store.write("plan", "b", bytes(1));
    expect(await store.keys("plan")).toEqual(["b"]);
  });
});
