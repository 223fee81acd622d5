import { node } from "./node.js";
import { list, open, remove } from "./open.js";
import type { DeleteOptions, DocumentInfo, GeoDocument, OpenOptions, StorageOptions } from "./types.js";

export type * from "./types.js";

/**
 * Opens a document from this device, or creates it, without waiting for the relay. Only one that is not on the device,
 * opened without a `dimension`, is fetched first: that rejects with "not-found", "deleted", "unreachable" or "denied".
 */
export function openDocument(options: OpenOptions): Promise<GeoDocument> {
  return open(node, options);
}

/** The documents on this device, by name. */
export function listDocuments(options?: StorageOptions): Promise<DocumentInfo[]> {
  return list(node, options);
}

/** Deletes a document from this device, not from the relay. Rejects with "unsynced-edits" rather than lose any. */
export function deleteDocument(name: string, options?: DeleteOptions): Promise<void> {
  return remove(node, name, options);
}
