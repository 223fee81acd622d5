import { refuseMisspellings, toOptions, warnOfIgnored } from "../core/base/options.js";
import type { DeleteOptions, OpenOptions, StorageOptions } from "./types.js";

export function checkOpenKeys(options: OpenOptions): void {
  toOptions(
    options,
    ...(["name", "dimension", "tolerance", "author", "authorName"] as const),
    ...(["url", "protocol", "token", "connect", "onProgress", "directory", "store", "salvage"] as const),
  );
  warnOfIgnored("openDocument", options, {
    readOnly: "the relay decides that, by the token.",
    secret: 'make a token with it, and pass that as "token".',
    doc: "the document has a Y.Doc of its own, which is complex.doc.",
  });
  if (options?.url === undefined) {
    const reason = 'the relay\'s address goes in "url". Without it, the document stays on this device.';
    warnOfIgnored("openDocument", options, { relay: reason, server: reason, serverUrl: reason });
  }
  warnOfOtherDirectory("openDocument", options);
}

export function checkListKeys(options: StorageOptions): void {
  refuseMisspellings(options, "directory", "store");
  warnOfIgnored("listDocuments", options, { url: "it lists the documents on this device, not those on a relay." });
  warnOfOtherDirectory("listDocuments", options);
}

export function checkDeleteKeys(options: DeleteOptions): void {
  refuseMisspellings(options, "directory", "store", "force");
  warnOfIgnored("deleteDocument", options, { url: "it deletes the copy on this device, and the relay keeps its own." });
  warnOfOtherDirectory("deleteDocument", options);
}

/** Without a directory or a store, Node keeps documents in memory, and the program would seem to work. */
function warnOfOtherDirectory(call: string, options: StorageOptions | undefined): void {
  if (options?.directory !== undefined || options?.store) return;
  const reason = 'the place for documents on this device goes in "directory".';
  warnOfIgnored(call, options, { dir: reason, path: reason, folder: reason, data: reason });
}
