// Moves documents between a store of either kind and a backup file.
import { existsSync } from "node:fs";
import { mkdtemp, open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { GeoComplexError, refuse } from "../../core/base/errors.js";
import { documentName } from "../../core/protocol.js";
import { createLogDocument } from "../../core/replica/yjs/document.js";
import { firstDimension, screenUpdate } from "../../core/replica/yjs/guard.js";
import { syncDirectory } from "../sync-directory.js";
import { applyAll, applyIfNew } from "./apply.js";
import { readBackup, type SavedDocument, writeBackup } from "./backup-file.js";
import { copyStore, holdsStore } from "./directory.js";
import { isPostgres, openRoomStore } from "./open.js";
import { type RoomStore, storageError } from "./room-store.js";

const APPEND_BYTES = 8 << 20;

/**
 * Writes every document to `path`, with at least all that was confirmed when the call began. The store may be in use,
 * and is not changed. Of a damaged document the sound records are saved, and `damage` says what was wrong.
 */
export async function backUp(
  data: string,
  path: string,
  { force = false } = {},
): Promise<{ documents: number; damage: string[] }> {
  if (!force && existsSync(path)) refuse("invalid-argument", `${path} exists already. Add --force to replace it.`);
  if (!existsSync(dirname(path))) refuse("not-found", `There is no directory ${dirname(path)}.`);
  const damage = new Map<string, string>();
  let scratch: string | undefined;
  let store: RoomStore | undefined;
  try {
    scratch = await mkdtemp(join(dirname(path), ".geocomplex-backup-"));
    const source = (store = await openUnchanged(data, join(scratch, "copy")));
    const listed = await source.list();
    async function* documents(): AsyncGenerator<SavedDocument> {
      for (const { name } of listed) {
        const { updates } = await source.read(name, { onDamage: ({ message }) => damage.set(name, message) });
        if (updates.length) yield { name, updates };
      }
    }
    const draft = await open(join(scratch, "backup"), "wx", 0o600);
    await writeBackup(draft, documents())
      .then(() => draft.sync())
      .finally(() => draft.close());
    if (damage.size && existsSync(path)) {
      refuse("damaged-data", `${[...damage.values()][0]} ${path} was kept; name a new file to save what is sound.`);
    }
    await rename(join(scratch, "backup"), path);
    await syncDirectory(dirname(path));
    return { documents: listed.length, damage: [...damage.values()] };
  } catch (cause) {
    throw storageError(`Cannot back up to ${path}`, cause);
  } finally {
    await store?.close();
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}

async function openUnchanged(data: string, copy: string): Promise<RoomStore> {
  if (isPostgres(data)) return (await import("./postgres.js")).PostgresStore.open(data, { existing: true });
  if (!holdsStore(data)) refuse("not-found", `No relay has kept documents in ${data}.`);
  await copyStore(data, copy);
  return openRoomStore(copy);
}

/** Merges a backup into a store: nothing that the store holds is lost. All is checked before anything is written. */
export async function restore(path: string, data: string): Promise<{ documents: number }> {
  if (!existsSync(path)) refuse("not-found", `There is no file ${path}.`);
  const file = await open(path).catch((cause) => Promise.reject(storageError(`Cannot read ${path}`, cause)));
  let store: RoomStore | undefined;
  try {
    let documents = 0;
    for await (const { name } of readBackup(file, path)) if (documentName(name)) documents++;
    store = await openRoomStore(data);
    for await (const document of readBackup(file, path)) await missingFrom(store, document);
    for await (const document of readBackup(file, path)) {
      const { updates, dimension } = await missingFrom(store, document);
      let [start, size] = [0, 0];
      for (const [i, update] of updates.entries()) {
        if ((size += update.length) < APPEND_BYTES && i < updates.length - 1) continue;
        await store.append(document.name, updates.slice(start, i + 1), dimension);
        [start, size] = [i + 1, 0];
      }
    }
    return { documents };
  } catch (cause) {
    throw storageError(`Cannot restore ${path}`, cause);
  } finally {
    await store?.close();
    await file.close();
  }
}

async function missingFrom(
  store: RoomStore,
  { name, updates }: SavedDocument,
): Promise<{ updates: Uint8Array[]; dimension?: number }> {
  const doc = createLogDocument();
  const onDamage = ({ code, message }: GeoComplexError): never => refuse(code, `${message} Restore into a new store.`);
  applyAll(doc, (await store.read(name, { onDamage })).updates);
  const missing: Uint8Array[] = [];
  try {
    for (const update of updates) {
      const screened = screenUpdate(doc, update);
      if (applyIfNew(doc, screened)) missing.push(screened);
    }
  } catch (error) {
    if (!(error instanceof GeoComplexError)) throw error;
    refuse(error.code, `Cannot restore "${name}". ${error.message}`);
  }
  return { updates: missing, dimension: firstDimension(doc) };
}
