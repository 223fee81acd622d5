// What the page and its import worker say to each other.
import type { ImportOptions } from "../../../core/formats/index.js";
import type { Snapshot } from "../../../core/index.js";

export interface StoreRequest {
  kind: "store";
  name: string;
  dimension: number;
  authorName: string;
  directory?: string;
}

export interface ReadRequest {
  kind: "read";
  file: File;
  /** Reads what is left of a damaged document. */
  salvage?: boolean;
  /** The files that came with it, such as the .dbf of a .shp. */
  beside?: File[];
  options?: Omit<ImportOptions, "name" | "onProgress" | "beside" | "locateWasm">;
}

/** "flatten" keeps of a document that was read only its cells, and drops its history. */
export type Request =
  ReadRequest | { kind: "flatten" } | { kind: "parse"; name: string; snapshot: Snapshot } | StoreRequest;

export interface Contents {
  dimension: number;
  cells: number;
  warnings: string[];
  layers?: string[];
  /** The `crs` and `unit` of a file that is not a whole document. */
  properties?: Snapshot["properties"];
  /** Only if it is small enough for the page to insert without a pause. */
  snapshot?: Snapshot;
  /** Of a whole document with its history: the ids of its entries. */
  entries?: string[];
}

export type Reply =
  | { kind: "progress"; step: string; fraction?: number }
  | { kind: "done"; contents: Contents }
  /** `layers` are there if one of them must be chosen. */
  | { kind: "failed"; message: string; code?: string; layers?: string[] };
