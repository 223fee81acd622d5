/** Names a region. Opaque, and usable for ever; compare two ids through `resolve`. */
export type CellId = string;

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
export type Attributes = Record<string, Json>;
export type Sign = 1 | -1;

/** A point or a vector: its coordinates, or a `Point` or `Vector`. */
export type Coordinates = readonly number[] | { readonly coords: readonly number[] };

/** A facet or coface of a cell, and whether their orientations agree. */
export interface Incidence {
  cell: CellId;
  sign: Sign;
}

/** An axis-aligned box. */
export interface Bounds {
  min: number[];
  max: number[];
}

export interface SnapshotCell {
  id: string;
  dim: number;
  /** Vertices only. */
  position?: number[];
  /** An edge has one -1 and one +1; the boundary of a boundary is zero. */
  boundary?: [id: string, sign: Sign][];
  attributes?: Attributes;
}

/** A complex as plain data, without its history. Every cell comes after the cells of its boundary. */
export interface Snapshot {
  format: "geocomplex";
  version: 1;
  dimension: number;
  tolerance?: number;
  /** Of the whole document, such as its `title`, `unit` and `crs`. */
  properties?: Attributes;
  cells: SnapshotCell[];
}

/** The highest ambient dimension. */
export const MAX_DIMENSION = 8;
