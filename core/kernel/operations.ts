// The operations that a log stores. What they mean is frozen: docs/formats/events.md.
import type { Name } from "../table/name.js";
import type { Attributes, Json } from "../types.js";
import type { Vec } from "./arithmetic.js";

/** New cells, each after its facets. The arrays run in parallel or in step, so that a million cells need no objects. */
export interface Add {
  kind: "add";
  dims: ArrayLike<number>;
  /** By cell; 0 for a vertex. */
  facetCounts: ArrayLike<number>;
  /** The cells' boundaries, one after another. A term's cell is an ordinal in this operation, or `~i` for `outside[i]`. */
  terms: ArrayLike<number>;
  /** The vertices' positions, one after another. */
  coordinates: ArrayLike<number>;
  outside: readonly Name[];
  attributeSets: readonly Attributes[];
  /** By cell: an index into `attributeSets`, or `NONE`. Empty without sets. */
  attributes: ArrayLike<number>;
}

export interface Split {
  kind: "split";
  /** Of unit length. */
  normal: Vec;
  offset: number;
  /** Every crossed cell, lowest dimension first. */
  cells: readonly Name[];
  /** The crossed cells' vertices, but for those that were still where an `add` had put them, and their signed distances. */
  vertices: readonly Name[];
  distances: readonly number[];
}

export interface Divide {
  kind: "divide";
  face: Name;
  /** Vertices that span the face, and where the author saw them: the path's own points follow them. */
  corners: readonly Name[];
  cornerPositions: readonly Vec[];
  /** A path's nodes are these vertices, then these points. */
  vertices: readonly Name[];
  points: readonly Vec[];
  segments: readonly (readonly [from: number, to: number])[];
  /** One edge of the face for each piece. */
  anchors: readonly Name[];
}

export interface Move {
  kind: "move";
  vertices: readonly Name[];
  positions: readonly Vec[];
  /** Vertices that were welded into the moved ones, each with that one's index. They move too, should the weld yield. */
  twins: readonly (readonly [twin: Name, index: number])[];
  /** The cells around the vertices. Neither these nor the twins pin. */
  star: readonly Name[];
}

export interface SetAttribute {
  kind: "set";
  cells: readonly Name[];
  key: string;
  value: Json | undefined;
}

export interface Remove {
  kind: "remove" | "restore";
  cells: readonly Name[];
}

export interface Join {
  kind: "join";
  parts: readonly Name[];
  walls: readonly Name[];
}

/** Pairs of coincident cells, lowest dimension first. */
export interface Weld {
  kind: "weld";
  kept: readonly Name[];
  dropped: readonly Name[];
}

export type Operation = Add | Split | Divide | Move | SetAttribute | Remove | Join | Weld;
