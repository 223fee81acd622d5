import initSqlJs, { type Database } from "sql.js";
import { type LocateWasm, wasmLocator } from "../../exchange/webassembly.js";

export type SqlValue = null | number | bigint | string | Uint8Array;

/** Names come from files and from users, so they are always quoted. Values are always bound. */
export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** Opens a database in memory, and frees it after `work`. */
export async function withDatabase<Result>(
  bytes: Uint8Array | undefined,
  locateWasm: LocateWasm | undefined,
  work: (database: Database) => Result,
): Promise<Result> {
  const locateFile = wasmLocator(locateWasm);
  const sqlite = await initSqlJs(locateFile && { locateFile });
  const database = new sqlite.Database(bytes);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

/** Integers come as bigints, so that long keys keep their digits. */
export function* rowsOf(database: Database, sql: string, parameters: (string | number)[] = []): Generator<SqlValue[]> {
  const statement = database.prepare(sql, parameters);
  // The library's types do not know this option.
  const get = statement.get.bind(statement) as (parameters: null, options: { useBigInt: true }) => SqlValue[];
  try {
    while (statement.step()) yield get(null, { useBigInt: true });
  } finally {
    statement.free();
  }
}
