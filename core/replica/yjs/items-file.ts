// The items of a log, apart from their Yjs document.
import * as Y from "yjs";
import { createLogDocument } from "./document.js";
import { withTrailer } from "./file.js";
import { SharedLog } from "./shared-log.js";

export const itemsIn = (doc: Y.Doc): Uint8Array[] => (new SharedLog(doc).pull()?.tail ?? []) as Uint8Array[];

/** The bytes of a `.geoc` file that holds just these items. */
export function fileOf(items: readonly Uint8Array[]): Uint8Array {
  const doc = createLogDocument();
  new SharedLog(doc).append(items);
  return withTrailer(Y.encodeStateAsUpdate(doc));
}
