// Saves all that a store of either kind holds to a backup file.
import { existsSync } from "node:fs";
import { mkdtemp, open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { refuse } from "../../core/base/errors.js";
import { syncDirectory } from "../sync-directory.js";
import { type Saved, writeBackup } from "./backup-file.js";
import { copyStore, formatOf } from "./directory.js";
import { isPostgres, openRoomStore } from "./open.js";
import { isDeleted, type RoomStore, storageError } from "./room-store.js";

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
    let deleted = 0;
    async function* contents(): AsyncGenerator<Saved> {
      yield* await source.revocations();
      for (const { name } of listed) {
        const reading = await source.read(name, { onDamage: ({ message }) => damage.set(name, message) });
        if (isDeleted(reading)) deleted++;
        if (reading.updates.length) yield { name, updates: reading.updates };
      }
    }
    const draft = await open(join(scratch, "backup"), "wx", 0o600);
    await writeBackup(draft, contents())
      .then(() => draft.sync())
      .finally(() => draft.close());
    if (damage.size && existsSync(path)) {
      refuse("damaged-data", `${[...damage.values()][0]} ${path} was kept; name a new file to save what is sound.`);
    }
    await rename(join(scratch, "backup"), path);
    await syncDirectory(dirname(path));
    return { documents: listed.length - deleted, damage: [...damage.values()] };
  } catch (cause) {
    throw storageError(`Cannot back up to ${path}`, cause);
  } finally {
    await store?.close();
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}

async function openUnchanged(data: string, copy: string): Promise<RoomStore> {
  if (isPostgres(data)) return (await import("./postgres.js")).PostgresStore.open(data, { existing: true });
  if (!formatOf(data)) refuse("not-found", `No relay has kept documents in ${data}.`);
  await copyStore(data, copy);
  return openRoomStore(copy);
}
