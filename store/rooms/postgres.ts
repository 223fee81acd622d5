// Rooms in Postgres, for any number of relays. Each read and write is one statement, and so one transaction.
import { randomUUID } from "node:crypto";
import type pg from "pg";
import { refuse } from "../../core/base/errors.js";
import { PostgresPool } from "./postgres-pool.js";
import {
  type Appended,
  checkedReading,
  type Mark,
  NOTHING,
  otherDimension,
  type Reading,
  type ReadOptions,
  type RoomStore,
  sealRecord,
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
  // In two steps, so that the table is not rewritten: older records have no stamp. The default also serves relays that
  // were started before this migration.
  `ALTER TABLE geocomplex_records ADD COLUMN stamp bigint;
   ALTER TABLE geocomplex_records ALTER COLUMN stamp SET DEFAULT (random() * 2 ^ 53)::bigint`,
];
/** Any number that no other program is likely to lock: "geoc" in ASCII. */
const MIGRATION_LOCK = 0x67656f63;

/** SQL for the stamp of a record: 0 if it has none, and NULL if there is no such record. */
const stampOf = (name: string, sequence: string, column = "stamp"): string =>
  `(SELECT coalesce(${column}, 0) FROM geocomplex_records s WHERE s.name = ${name} AND s.sequence = ${sequence})`;

/** SQL for whether the document `$1` has the record of a mark. Its two parameters come from `valuesOf`. */
const holds = (head: string, stamp: string, column?: string): string =>
  `(${head}::bigint = 0 OR coalesce(${stampOf("$1", head, column)} = ${stamp}::bigint, false))`;

const valuesOf = (known?: Mark): unknown[] => [known?.head ?? 0, known?.stamp ?? null];
const markOf = (row?: pg.QueryResultRow): Mark => ({ head: Number(row?.head ?? 0), stamp: row?.stamp ?? undefined });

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
    RETURNING sequence, stamp
  )
  SELECT head, stamp, ${holds("$4", "$5")} AS holds_known,
    CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END
  FROM document JOIN added ON sequence = head`;

const readStatement = (stampColumn: string): string => `
  WITH d AS (
    SELECT first, compacted, head, ${stampOf("$1", "head", stampColumn)} AS stamp,
      CASE WHEN ${holds("$3", "$4", stampColumn)} THEN $2::bigint ELSE 0 END AS after
    FROM geocomplex_documents WHERE name = $1
  )
  SELECT d.*, sequence, record FROM d
  LEFT JOIN geocomplex_records r ON r.name = $1 AND sequence >= CASE WHEN after < compacted THEN first ELSE after + 1 END
  ORDER BY sequence`;

/** Changes nothing, but fails where a write would: on a standby, in a read-only database, or without the rights. */
const TRY_WRITING = `
  WITH documents AS (UPDATE geocomplex_documents SET head = head WHERE false)
  INSERT INTO geocomplex_records (name, sequence, record) SELECT '', 0, '' WHERE false`;

export class PostgresStore implements RoomStore {
  sharedId = "";
  /** The schema's. It is below the latest only when a store is opened to be backed up. */
  private version = MIGRATIONS.length;

  private constructor(private readonly pool: PostgresPool) {}

  /** With `existing`, changes nothing, and refuses a database that no relay has used. */
  static async open(url: string, { existing = false } = {}): Promise<PostgresStore> {
    const store = new PostgresStore(await PostgresPool.open(url));
    try {
      await store.pool.transaction("Cannot open the Postgres database", (client) => store.migrate(client, existing));
      return store;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  async read(name: string, options: ReadOptions = {}): Promise<Reading> {
    const statement = readStatement(this.version < 2 ? "NULL::bigint" : "stamp");
    const rows = await this.pool.query(statement, [name, options.after ?? 0, ...valuesOf(options.known)]);
    const { first, compacted, head, after } = rows[0] ?? { ...NOTHING, after: 0 };
    const extent = { first: Number(first), compacted: Number(compacted), head: Number(head) };
    const records = rows.flatMap(({ sequence, record }) => (record ? { sequence: Number(sequence), record } : []));
    return { ...checkedReading(name, extent, records, { ...options, after: Number(after) }), ...markOf(rows[0]) };
  }

  async append(name: string, updates: Uint8Array[], dimension?: number, known?: Mark): Promise<Appended> {
    const records = updates.map((update) => sealRecord(name, update));
    const [row] = await this.pool.query(APPEND, [name, dimension, records, ...valuesOf(known)]);
    if (!row) throw otherDimension(name, dimension ?? 0);
    return { ...markOf(row), missesKnown: !row.holds_known };
  }

  compact(name: string, through: number, updates: Uint8Array[], known?: Mark): Promise<void> {
    const first = through - updates.length + 1;
    return this.pool.transaction(`Cannot compact "${name}"`, async (client) => {
      const { rowCount } = await client.query(
        `UPDATE geocomplex_documents SET first = $2, compacted = $3
         WHERE name = $1 AND first < $2 AND compacted < $3 AND head >= $3 AND ${holds("$4", "$5")}`,
        [name, first, through, ...valuesOf(known)],
      );
      if (!rowCount) return;
      await client.query("DELETE FROM geocomplex_records WHERE name = $1 AND sequence < $2", [name, through]);
      for (const [i, update] of updates.entries()) {
        await client.query(
          `INSERT INTO geocomplex_records (name, sequence, record) VALUES ($1, $2, $3)
           ON CONFLICT (name, sequence) DO UPDATE SET record = excluded.record`,
          [name, first + i, sealRecord(name, update)],
        );
      }
    });
  }

  async heads(names: string[]): Promise<Mark[]> {
    const rows = await this.pool.query(
      `SELECT name, head, ${stampOf("d.name", "head")} AS stamp FROM geocomplex_documents d WHERE name = ANY ($1)`,
      [names],
    );
    const byName = new Map(rows.map((row) => [row.name, row]));
    return names.map((name) => markOf(byName.get(name)));
  }

  async list(): Promise<{ name: string }[]> {
    return (await this.pool.query("SELECT name FROM geocomplex_documents ORDER BY name")).map(({ name }) => ({ name }));
  }

  async check(): Promise<void> {
    await this.pool.query(TRY_WRITING);
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async migrate(client: pg.PoolClient, existing: boolean): Promise<void> {
    await client.query("SELECT pg_advisory_xact_lock($1)", [MIGRATION_LOCK]);
    const tables = await client.query(
      "SELECT 1 FROM pg_class WHERE relname = 'geocomplex_schema' AND pg_table_is_visible(oid)",
    );
    if (!tables.rowCount) {
      if (existing) refuse("not-found", "No relay has kept documents in that Postgres database.");
      await requireUnicode(client);
      await client.query("CREATE TABLE geocomplex_schema (version integer NOT NULL, id uuid NOT NULL)");
      await client.query("INSERT INTO geocomplex_schema VALUES (0, $1)", [randomUUID()]);
    }
    const { version, id } = (await client.query("SELECT version, id FROM geocomplex_schema")).rows[0];
    if (version > MIGRATIONS.length) {
      refuse("newer-version", `The database was set up by a newer geocomplex (schema ${version}). Upgrade to open it.`);
    }
    this.sharedId = id;
    if (existing) return void (this.version = version);
    for (const migration of MIGRATIONS.slice(version)) {
      await client.query(migration);
      await client.query("UPDATE geocomplex_schema SET version = version + 1");
    }
  }
}

/** Asked only of a new database: one that holds documents already must go on opening. */
async function requireUnicode(client: pg.PoolClient): Promise<void> {
  const { encoding } = (await client.query("SELECT current_setting('server_encoding') AS encoding")).rows[0];
  // SQL_ASCII means that text is kept as it comes, which does no harm to UTF-8.
  if (encoding === "UTF8" || encoding === "SQL_ASCII") return;
  const advice = "Create one with: CREATE DATABASE name ENCODING 'UTF8' TEMPLATE template0";
  refuse("invalid-argument", `The Postgres database has the encoding ${encoding}, but names need UTF-8. ${advice}`);
}
