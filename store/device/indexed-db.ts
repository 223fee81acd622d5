import { openDB, type DBSchema, type IDBPDatabase } from "idb";
import { GeoComplexError } from "../../core/base/errors.js";
import { NEWER_STORE, randomId, storageError, type DeviceStore } from "./device-store.js";

const SCHEMA_VERSION = 1;

interface Schema extends DBSchema {
  device: { key: "author"; value: string };
  records: { key: [name: string, key: string]; value: Uint8Array };
}
type Database = IDBPDatabase<Schema>;

// An array sorts after every string.
const recordsOf = (name: string): IDBKeyRange => IDBKeyRange.bound([name], [name, []]);

/** Chromium keeps a large value in a file of its own. This is its answer when that file is gone for good. */
const isLostValue = (error: unknown): boolean => (error as Error | null)?.name === "NotReadableError";

/** The store of a browser: one IndexedDB database for all documents of the origin. */
export function indexedDbStore(database = "geocomplex"): DeviceStore {
  let connection: Promise<Database> | undefined;
  let askedToPersist = false;
  const channelName = (name: string): string => `${database}/${name}`;

  async function connect(): Promise<Database> {
    const db: Database = await openDB<Schema>(database, SCHEMA_VERSION, {
      upgrade(created) {
        created.createObjectStore("records");
        created.createObjectStore("device");
      },
      // Never stand in the way of a tab that upgrades or deletes the database.
      blocking() {
        connection = undefined;
        db.close();
      },
      terminated: () => (connection = undefined),
    });
    return db;
  }

  async function using<T>(action: string, job: (db: Database) => Promise<T>): Promise<T> {
    const used = (connection ??= connect());
    try {
      return await job(await used);
    } catch (cause) {
      // Browsers drop connections without notice, so the next try gets a new one.
      if (connection === used) connection = undefined;
      used.then((db) => db.close()).catch(() => {});
      if ((cause as Error | null)?.name !== "VersionError") throw storageError(action, cause);
      throw new GeoComplexError("newer-version", NEWER_STORE, { cause });
    }
  }

  const change = (action: string, name: string, removed: readonly string[], added?: [string, Uint8Array]) =>
    using(action, async (db) => {
      const transaction = db.transaction("records", "readwrite", { durability: "strict" });
      const { store } = transaction;
      // Only `done` says that the write is on disk, and only the transaction's error says why it is not.
      const ignore = (): void => {};
      transaction.done.catch(ignore);
      if (added) store.put(added[1], [name, added[0]]).catch(ignore);
      for (const key of removed) store.delete([name, key]).catch(ignore);
      await transaction.done.catch((error) => Promise.reject(transaction.error ?? error));
    });

  return {
    author: () =>
      using("open this browser's storage", async (db) => {
        const known = await db.get("device", "author");
        if (known) return known;
        const { store, done } = db.transaction("device", "readwrite", { durability: "strict" });
        const settle = async (): Promise<string> => {
          const author = (await store.get("author")) ?? randomId();
          await store.put(author, "author");
          return author;
        };
        return (await Promise.all([settle(), done]))[0];
      }),
    documents: () =>
      using("list the documents", async (db) => [...new Set((await db.getAllKeys("records")).map(([name]) => name))]),
    keys: (name) =>
      using(`read "${name}"`, async (db) => (await db.getAllKeys("records", recordsOf(name))).map(([, key]) => key)),
    read: (name, keys) =>
      using(`read "${name}"`, async (db) => {
        const read = async (some: readonly string[]): Promise<(Uint8Array | undefined)[]> => {
          const { store, done } = db.transaction("records");
          try {
            return (await Promise.all([Promise.all(some.map((key) => store.get([name, key]))), done]))[0];
          } catch (error) {
            if (!isLostValue(error)) throw error;
            // One such value fails its whole transaction, so each gets its own.
            return some.length === 1 ? [new Uint8Array()] : (await Promise.all(some.map((key) => read([key])))).flat();
          }
        };
        return read(keys);
      }),
    async write(name, key, bytes, replaces = []) {
      if (!askedToPersist) globalThis.navigator?.storage?.persist?.().catch(() => {});
      askedToPersist = true;
      // A view would be stored with all of its buffer.
      const whole = bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice();
      await change(`save "${name}"`, name, replaces, [key, whole]);
      const channel = new BroadcastChannel(channelName(name));
      channel.postMessage(key);
      channel.close();
    },
    remove: (name, keys) => change(`tidy "${name}"`, name, keys),
    delete: (name) => using(`delete "${name}"`, (db) => db.delete("records", recordsOf(name))),
    watch(name, listener) {
      const channel = new BroadcastChannel(channelName(name));
      channel.onmessage = () => listener();
      return () => channel.close();
    },
    // Pages served without TLS have no locks.
    inTurn: async (name, job) => await (globalThis.navigator?.locks?.request(channelName(name), job) ?? job()),
  };
}
