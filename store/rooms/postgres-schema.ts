// The tables in Postgres, and how a database gets from any earlier version of them to this one.
import { randomUUID } from "node:crypto";
import type pg from "pg";
import { refuse } from "../../core/base/errors.js";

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
  // A title is kept as bytes, because a column of text cannot hold every character.
  `ALTER TABLE geocomplex_documents
     ADD COLUMN erased bigint NOT NULL DEFAULT 0,
     ADD COLUMN modified timestamptz NOT NULL DEFAULT now(),
     ADD COLUMN bytes bigint NOT NULL DEFAULT 0,
     ADD COLUMN title bytea,
     ADD COLUMN title_due bigint NOT NULL DEFAULT 0;
   UPDATE geocomplex_documents d
     SET bytes = (SELECT coalesce(sum(octet_length(record)), 0) FROM geocomplex_records r WHERE r.name = d.name);
   CREATE TABLE geocomplex_revocations (
     subject text COLLATE "C" NOT NULL,
     scope text COLLATE "C" NOT NULL,
     time bigint NOT NULL,
     expires bigint,
     PRIMARY KEY (subject, scope)
   )`,
];
/** Any number that no other program is likely to lock: "geoc" in ASCII. */
const MIGRATION_LOCK = 0x67656f63;

/** With `existing`, changes nothing, and refuses a database that no relay has used. */
export async function migrate(client: pg.PoolClient, existing: boolean): Promise<{ id: string; version: number }> {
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
  if (existing) return { id, version };
  for (const migration of MIGRATIONS.slice(version)) {
    await client.query(migration);
    await client.query("UPDATE geocomplex_schema SET version = version + 1");
  }
  return { id, version: MIGRATIONS.length };
}

/** Asked only of a new database: one that holds documents already must go on opening. */
async function requireUnicode(client: pg.PoolClient): Promise<void> {
  const { encoding } = (await client.query("SELECT current_setting('server_encoding') AS encoding")).rows[0];
  // SQL_ASCII means that text is kept as it comes, which does no harm to UTF-8.
  if (encoding === "UTF8" || encoding === "SQL_ASCII") return;
  const advice = "Create one with: CREATE DATABASE name ENCODING 'UTF8' TEMPLATE template0";
  refuse("invalid-argument", `The Postgres database has the encoding ${encoding}, but names need UTF-8. ${advice}`);
}
