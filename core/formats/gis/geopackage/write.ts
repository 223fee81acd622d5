import type { Database, SqlValue } from "sql.js";
import { boxAround } from "../../build/boxes.js";
import { epsgCode } from "../../../base/crs-names.js";
import type { ExportJob } from "../../exchange/writing.js";
import type { Geometry, Value } from "../../features/from-complex.js";
import { quote } from "../../report.js";
import { type Column, columnsOf, type ColumnType, freeName } from "../columns.js";
import { positionsOf } from "../geometries.js";
import { mapFeaturesOf } from "../map-features.js";
import { wktOf } from "../wkt.js";
import { identifier, withDatabase } from "./sqlite.js";
import { encodeGeometry } from "./wkb.js";

/** The tables of version 1.2 of the standard, which every program reads. The application id spells "GPKG". */
const SCHEMA = `
  PRAGMA application_id = 0x47504B47;
  PRAGMA user_version = 10200;
  CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
  INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
    ('WGS 84', 4326, 'EPSG', 4326, 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],' ||
      'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]', NULL);
  CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
  CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));`;

/** The standard's extension "Schema", which can say that a column holds JSON. */
const JSON_SCHEMA = `
  CREATE TABLE gpkg_extensions (
    table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
    UNIQUE (table_name, column_name, extension_name));
  INSERT INTO gpkg_extensions VALUES
    ('gpkg_data_columns', NULL, 'gpkg_schema', 'http://www.geopackage.org/spec121/#extension_schema', 'read-write'),
    ('gpkg_data_column_constraints', NULL, 'gpkg_schema', 'http://www.geopackage.org/spec121/#extension_schema', 'read-write');
  CREATE TABLE gpkg_data_columns (
    table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, description TEXT, mime_type TEXT,
    constraint_name TEXT, PRIMARY KEY (table_name, column_name), UNIQUE (table_name, name));
  CREATE TABLE gpkg_data_column_constraints (
    constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC, min_is_inclusive BOOLEAN,
    max NUMERIC, max_is_inclusive BOOLEAN, description TEXT, UNIQUE (constraint_name, constraint_type, value));`;

const SQL_TYPES: Record<ColumnType, string> = {
  integer: "INTEGER",
  real: "REAL",
  boolean: "BOOLEAN",
  date: "DATE",
  json: "TEXT",
  text: "TEXT",
};
/** SQLite allows 2,000, and the key and the geometry take two. */
const MOST_COLUMNS = 1998;
const [NO_SRS, CUSTOM_SRS] = [-1, 100000];

/** One layer. If it mixes points, lines and polygons, its type is the general one. */
export async function writeGeoPackage(job: ExportJob): Promise<Uint8Array> {
  const features = mapFeaturesOf(job);
  const columns = columnsOf(features, { columns: MOST_COLUMNS }, job);
  const { type, geometries } = ofOneType(features.map(({ geometry }) => geometry));
  const positions = geometries.flatMap(positionsOf);
  const table = job.name.replace(/\p{Cc}/gu, "_").replace(/^(?=gpkg|sqlite_|rtree_)/i, "layer_");
  if (table !== job.name)
    job.warn(`A GeoPackage cannot name a layer ${quote(job.name)}, so it is called ${quote(table)}.`);
  const taken = new Set(columns.map(({ name }) => name.toLowerCase()));
  const [key, geometryColumn] = [freeName("fid", taken), freeName("geom", taken)];
  const wkt = await wktOf(job);
  const code = job.crs ? epsgCode(job.crs) : undefined;
  const srsId = wkt ? (code ?? CUSTOM_SRS) : NO_SRS;

  return withDatabase(undefined, job.locateWasm, (database) => {
    database.run(`${SCHEMA} BEGIN`);
    const srs = [/"([^"]*)"/.exec(wkt ?? "")?.[1] ?? "", srsId, code ? "EPSG" : "NONE", srsId, wkt ?? "", null];
    if (wkt) database.run("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, ?)", srs);
    const box = positions.length ? boxAround(positions) : [null, null, null, null];
    database.run(
      "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, srs_id) VALUES (?, 'features', ?, ?, ?, ?, ?, ?)",
      [table, table, ...box, srsId],
    );
    // Heights are absent (0), everywhere (1) or optional (2).
    const heights = positions.some((each) => each.length > 2)
      ? positions.every((each) => each.length > 2)
        ? 1
        : 2
      : 0;
    insertRows(database, "gpkg_geometry_columns", [[table, geometryColumn, type, srsId, heights, 0]]);
    const definitions = columns.map(({ name, type }) => `, ${identifier(name)} ${SQL_TYPES[type]}`).join("");
    database.run(
      `CREATE TABLE ${identifier(table)} (${key} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, ${geometryColumn} ${type}${definitions})`,
    );
    const rowOf = (geometry: Geometry | null, row: number) => [
      row + 1,
      geometry && encodeGeometry(geometry, srsId, job.warn),
      ...columns.map(({ values }) => sqlValue(values[row])),
    ];
    insertRows(database, table, geometries.map(rowOf));
    markJson(database, table, columns);
    database.run("COMMIT");
    return database.export();
  });
}

/** Polygons beside MultiPolygons become MultiPolygons too, as programs expect of a layer. Lines and points likewise. */
function ofOneType(geometries: (Geometry | null)[]): { type: string; geometries: (Geometry | null)[] } {
  const types = [...new Set(geometries.flatMap((geometry) => geometry?.type ?? []))].sort(
    (a, b) => a.length - b.length,
  );
  if (types.length === 1) return { type: types[0].toUpperCase(), geometries };
  const [single, multi] = types;
  if (types.length !== 2 || multi !== `Multi${single}`) return { type: "GEOMETRY", geometries };
  const promoted = (geometry: Geometry | null) =>
    geometry?.type === single && "coordinates" in geometry
      ? ({ type: multi, coordinates: geometry.coordinates.length ? [geometry.coordinates] : [] } as Geometry)
      : geometry;
  return { type: multi.toUpperCase(), geometries: geometries.map(promoted) };
}

/** A column of integers turns a bigint's digits back into a number. */
const sqlValue = (value: Value): SqlValue =>
  typeof value === "bigint" ? `${value}` : typeof value === "boolean" ? Number(value) : (value as SqlValue);

function insertRows(database: Database, table: string, rows: SqlValue[][]): void {
  if (rows.length === 0) return;
  const statement = database.prepare(`INSERT INTO ${identifier(table)} VALUES (${rows[0].map(() => "?").join(", ")})`);
  for (const row of rows) statement.run(row);
  statement.free();
}

function markJson(database: Database, table: string, columns: Column[]): void {
  const rows = columns
    .filter(({ type }) => type === "json")
    .map(({ name }) => [table, name, null, null, null, "application/json", null]);
  if (rows.length) database.run(JSON_SCHEMA);
  insertRows(database, "gpkg_data_columns", rows);
}
