import { randomId, type DeviceStore } from "./device-store.js";

/** A store that lasts as long as the object does. */
export function memoryStore(): DeviceStore {
  const author = randomId();
  const documents = new Map<string, Map<string, Uint8Array>>();
  const watchers = new Set<(name: string) => void>();
  const remove = (name: string, keys: readonly string[]): void => {
    const records = documents.get(name);
    for (const key of keys) records?.delete(key);
    if (!records?.size) documents.delete(name);
  };
  return {
    author: async () => author,
    documents: async () => [...documents.keys()],
    keys: async (name) => [...(documents.get(name)?.keys() ?? [])].sort(),
    read: async (name, keys) => keys.map((key) => documents.get(name)?.get(key)?.slice()),
    async write(name, key, bytes, replaces = []) {
      documents.set(name, (documents.get(name) ?? new Map()).set(key, new Uint8Array(bytes)));
      remove(name, replaces);
      for (const watcher of watchers) watcher(name);
    },
    remove: async (name, keys) => remove(name, keys),
    delete: async (name) => void documents.delete(name),
    watch(name, listener) {
      const watcher = (written: string): void => void (written === name && listener());
      watchers.add(watcher);
      return () => void watchers.delete(watcher);
    },
  };
}
