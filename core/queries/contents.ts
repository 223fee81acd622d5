// The whole complex as a snapshot, as a hash of that, and as a list of what is wrong with it.
import { toHexString } from "lib0/buffer";
import { digest } from "lib0/hash/sha256";
import type { Attributes, Snapshot, SnapshotCell } from "../base/types.js";
import { cellOf, signOf, type Cell } from "../fold/table/incidence.js";
import { NONE } from "../fold/table/pool.js";
import type { Table } from "../fold/table/table.js";
import { attributesOf, canonical } from "./attributes.js";
import type { Ids } from "./ids.js";
import { liveCells } from "./topology.js";

/** `rows` must hold all that bounds them, lowest dimension first. */
export function snapshotOf(
  table: Table,
  ids: Ids,
  tolerance: number,
  properties: Attributes = {},
  rows = liveCells(table),
): Snapshot {
  const known = new Array<string>(table.size);
  const cells = rows.map((row) => {
    const [id, dim] = [(known[row] = ids.of(row)), table.dim(row)];
    const cell: SnapshotCell = dim
      ? { id, dim, boundary: table.boundary(row).map((term) => [known[cellOf(term)], signOf(term)]) }
      : { id, dim, position: table.position(row) };
    const attributes = table.labelsOf(row) !== NONE && attributesOf(table, [row]);
    if (attributes && Object.keys(attributes).length) cell.attributes = attributes;
    return cell;
  });
  const ownProperties = Object.keys(properties).length > 0 && { properties };
  return { format: "geocomplex", version: 1, dimension: table.dimension, tolerance, ...ownProperties, cells };
}

const [DIGEST, BLOCK] = [32, 1 << 14];

/** SHA-256 over the snapshot's content, block by block: each starts with the digest of the one before. */
export function hashOf(table: Table, ids: Ids, tolerance: number, properties: Attributes): string {
  const bytes = new Uint8Array(BLOCK + 8);
  const view = new DataView(bytes.buffer);
  let at = DIGEST;
  const seal = (): void => {
    bytes.set(digest(bytes.subarray(0, at)));
    at = DIGEST;
  };
  const whole = (value: number): void => {
    for (; value > 127; value >>>= 7) bytes[at++] = value | 128;
    bytes[at++] = value;
    if (at > BLOCK) seal();
  };
  const real = (value: number): void => {
    view.setFloat64(at, value);
    if ((at += 8) > BLOCK) seal();
  };
  const text = (value = ""): void => {
    whole(value.length);
    for (let i = 0; i < value.length; i++) whole(value.charCodeAt(i));
  };
  whole(table.dimension);
  real(tolerance);
  // A facet is written as its place in the snapshot: rows differ between replicas whose snapshots are equal.
  const ordinals = new Int32Array(table.size);
  liveCells(table).forEach((cell, ordinal) => {
    ordinals[cell] = ordinal;
    text(ids.of(cell));
    const boundary = table.boundary(cell);
    whole(boundary.length);
    for (const term of boundary) whole(2 * ordinals[cellOf(term)] + (term & 1));
    if (!table.dim(cell)) table.position(cell).forEach(real);
    const entries = table.labelsOf(cell) === NONE ? [] : table.labels.entries(table.labelsOf(cell));
    text(entries.length ? canonical(Object.fromEntries(entries)) : "");
  });
  if (Object.keys(properties).length) text(canonical(properties));
  seal();
  return toHexString(bytes.subarray(0, DIGEST));
}

function problemWith(table: Table, cell: Cell): string | undefined {
  const dim = table.dim(cell);
  if (!dim) return table.position(cell).every(Number.isFinite) ? undefined : "has no finite position";
  const facets = table.facets(cell);
  if (dim === 1 ? facets.length !== 2 : facets.length < 2) return `has ${facets.length} facets`;
  if (new Set(facets).size < facets.length) return "lists a facet twice";
  if (facets.some((facet) => !table.isLive(facet) || table.dim(facet) !== dim - 1)) return "has a facet that is none";
  const sums = new Map<Cell, number>();
  for (const term of table.boundary(cell))
    for (const ridge of dim > 1 ? table.boundary(cellOf(term)) : [0])
      sums.set(cellOf(ridge), (sums.get(cellOf(ridge)) ?? 0) + signOf(term ^ ridge));
  return [...sums.values()].some(Boolean) ? "has a boundary that does not close" : undefined;
}

export function problemsOf(table: Table, ids: Ids): string[] {
  const problems: string[] = [];
  const counts = table.liveCounts.map(() => 0);
  for (let cell = 0; cell < table.size; cell++) {
    if (!table.isLive(cell)) continue;
    counts[table.dim(cell)]++;
    const id = ids.of(cell);
    const problem =
      problemWith(table, cell) ?? (`${ids.resolve(id)}` !== `${cell}` && "is not what its id resolves to");
    if (problem) problems.push(`The cell ${id} ${problem}.`);
  }
  if (`${counts}` !== `${table.liveCounts}`) problems.push(`There are ${counts} cells, not ${table.liveCounts}.`);
  return problems;
}
