// What the page and its import worker say to each other.
import type { Snapshot } from "../../../core/index.js";

export interface StoreRequest {
  kind: "store";
  name: string;
  dimension: number;
  authorName: string;
  directory?: string;
}

export type Request = { kind: "read"; file: File } | { kind: "parse"; name: string; snapshot: Snapshot } | StoreRequest;

export interface Contents {
  dimension: number;
  cells: number;
  warnings: string[];
  /** Only if it is small enough for the page to insert without a pause. */
  snapshot?: Snapshot;
  /** Whether the file is a whole document with its history. */
  isDocument: boolean;
}

export type Reply =
  | { kind: "progress"; step: string; fraction?: number }
  | { kind: "done"; contents: Contents }
  | { kind: "failed"; message: string };
