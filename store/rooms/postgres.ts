// Rooms in Postgres, for any number of relays. Each read and write is one statement, and so one transaction.
import { randomUUID } from "node:crypto";
import pg from "pg";
import { refuse } from "../../core/errors.js";
import {
  checkedReading,
  NOTHING,
  otherDimension,
  type Reading,
  type ReadOptions,
  type RoomStore,
  sealRecord,
  storageError,
} from "./room-store.js";

/** The schema's version is the number of these that have run. Released ones never change. */
const MIGRATIONS = [
  `CREATE TABLE geocomplex_documents (
     name text COLLATE "C" PRIMARY KEY,
     dimension smallint,
     first bigint NOT NULL DEFAULT 1,
     compacted bigint NOT NULL DEFAULT 0,
     head bigint NOT NULL
   );
   CREATE TABLE geocomplex_records (
     name text COLLATE "C" NOT NULL REFERENCES geocomplex_documents ON DELETE CASCADE,
     sequence bigint NOT NULL,
     record bytea NOT NULL,
     PRIMARY KEY (name, sequence)
   )`,
];
/** Any number that no other program is likely to lock: "geoc" in ASCII. */
const MIGRATION_LOCK = 0x67656f63;

// The lock on the document's row makes commits take effect in the order of their numbers: a reader never sees a gap.
// A server that is set to confirm before it flushes is overruled for this transaction.
const APPEND = `
  WITH document AS (
    INSERT INTO geocomplex_documents AS d (name, dimension, head) VALUES ($1, $2, cardinality($3::bytea[]))
    ON CONFLICT (name) DO UPDATE SET head = d.head + excluded.head, dimension = coalesce(d.dimension, excluded.dimension)
    WHERE (d.dimension = excluded.dimension) IS NOT FALSE
    RETURNING head
  ), added AS (
    INSERT INTO geocomplex_records (name, sequence, record)
    SELECT $1, head - cardinality($3) + n, record FROM document, unnest($3) WITH ORDINALITY AS u (record, n)
  )
  SELECT head, CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END
  FROM document`;

const READ = `
  SELECT first, compacted, head, sequence, record FROM geocomplex_documents d
  LEFT JOIN geocomplex_records r ON r.name = d.name AND sequence >= CASE WHEN $2 < compacted THEN first ELSE $2 + 1 END
  WHERE d.name = $1 ORDER BY sequence`;

export class PostgresStore implements RoomStore {
  sharedId = "";
  private readonly pool: pg.Pool;

  private constructor(url: string) {
    this.pool = new pg.Pool({
      connectionString: url,
      fallback_application_name: "geocomplex",
      connectionTimeoutMillis: 10_000,
      query_timeout: 60_000,
      keepAlive: true,
    });
    // A broken connection fails the query that uses it; without listeners it would also end the process.
    this.pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  }

  /** With `existing`, changes nothing, and refuses a database that no relay has used. */
  static async open(url: string, { existing = false } = {}): Promise<PostgresStore> {
    const store = new PostgresStore(url);
    try {
      await store.transaction("Cannot open the Postgres database", (client) => store.migrate(client, existing));
      return store;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  async read(name: string, options: ReadOptions = {}): Promise<Reading> {
    const rows = await this.query(READ, [name, options.after ?? 0]);
    const { first, compacted, head } = rows[0] ?? NOTHING;
    const extent = { first: Number(first), compacted: Number(compacted), head: Number(head) };
    const records = rows.flatMap(({ sequence, record }) => (record ? { sequence: Number(sequence), record } : []));
    return checkedReading(name, extent, records, options);
  }

  async append(name: string, updates: Uint8Array[], dimension?: number): Promise<number> {
    const [row] = await this.query(APPEND, [name, dimension, updates.map((update) => sealRecord(name, update))]);
    if (!row) throw otherDimension(name, dimension ?? 0);
    return Number(row.head);
  }

  compact(name: string, through: number, updates: Uint8Array[]): Promise<void> {
    const first = through - updates.length + 1;
    return this.transaction(`Cannot compact "${name}"`, async (client) => {
      const { rowCount } = await client.query(
        `UPDATE geocomplex_documents SET first = $2, compacted = $3
         WHERE name = $1 AND first < $2 AND compacted < $3 AND head >= $3`,
        [name, first, through],
      );
      if (!rowCount) return;
      await client.query("DELETE FROM geocomplex_records WHERE name = $1 AND sequence <= $2", [name, through]);
      for (const [i, update] of updates.entries()) {
        await client.query("INSERT INTO geocomplex_records VALUES ($1, $2, $3)", [
          name,
          first + i,
          sealRecord(name, update),
        ]);
      }
    });
  }

  async heads(names: string[]): Promise<number[]> {
    const rows = await this.query("SELECT name, head FROM geocomplex_documents WHERE name = ANY ($1)", [names]);
    const heads = new Map(rows.map(({ name, head }) => [name, Number(head)]));
    return names.map((name) => heads.get(name) ?? 0);
  }

  async list(): Promise<{ name: string }[]> {
    return (await this.query("SELECT name FROM geocomplex_documents ORDER BY name")).map(({ name }) => ({ name }));
  }

  async check(): Promise<void> {
    await this.query("SELECT 1");
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async migrate(client: pg.PoolClient, existing: boolean): Promise<void> {
    await client.query("SELECT pg_advisory_xact_lock($1)", [MIGRATION_LOCK]);
    const tables = await client.query(
      "SELECT 1 FROM pg_class WHERE relname = 'geocomplex_schema' AND pg_table_is_visible(oid)",
    );
    if (!tables.rowCount) {
      if (existing) refuse("not-found", "No relay has kept documents in that Postgres database.");
      await client.query("CREATE TABLE geocomplex_schema (version integer NOT NULL, id uuid NOT NULL)");
      await client.query("INSERT INTO geocomplex_schema VALUES (0, $1)", [randomUUID()]);
    }
    const { version, id } = (await client.query("SELECT version, id FROM geocomplex_schema")).rows[0];
    if (version > MIGRATIONS.length) {
      refuse("newer-version", `The database was set up by a newer geocomplex (schema ${version}). Upgrade to open it.`);
    }
    for (const migration of MIGRATIONS.slice(version)) {
      await client.query(migration);
      await client.query("UPDATE geocomplex_schema SET version = version + 1");
    }
    this.sharedId = id;
  }

  private async query(text: string, values?: unknown[]): Promise<pg.QueryResultRow[]> {
    try {
      return (await this.pool.query(text, values)).rows;
    } catch (cause) {
      throw storageError("Postgres failed", cause);
    }
  }

  private async transaction(what: string, run: (client: pg.PoolClient) => Promise<void>): Promise<void> {
    let client: pg.PoolClient | undefined;
    try {
      client = await this.pool.connect();
      // A relay that vanishes halfway must not keep its locks.
      await client.query("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '30s'");
      await run(client);
      await client.query("COMMIT");
      client.release();
    } catch (cause) {
      client?.release(true); // closing the connection rolls back
      throw storageError(what, cause);
    }
  }
}
