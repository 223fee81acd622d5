import { refuse } from "../../core/base/errors.js";
import type { RoomStore } from "./room-store.js";

/** Whether `data` is a Postgres URL rather than a directory. */
export function isPostgres(data: string): boolean {
  if (/^postgres(ql)?:\/\//i.test(data)) return true;
  // The text stays out of the message: it may hold a password.
  if (!data || /^\w[\w+.-]+:\/\//.test(data))
    refuse("invalid-argument", "The data must be a directory or a postgres:// URL.");
  return false;
}

/** Opens the store at `data`, or creates it. Only the driver that it needs is loaded. */
export async function openRoomStore(data: string): Promise<RoomStore> {
  if (isPostgres(data)) return (await import("./postgres.js")).PostgresStore.open(data);
  return (await import("./embedded.js")).EmbeddedStore.open(data);
}
