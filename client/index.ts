import { WebSocket } from "ws";
import { directoryStore } from "../store/device/directory.js";
import { memoryStore } from "../store/device/memory.js";
import { list, open, remove, type Platform } from "./open.js";
import type { DeleteOptions, DocumentInfo, GeoDocument, OpenOptions, StorageOptions } from "./types.js";

export type * from "./types.js";

/** How long a relay gets to answer a goodbye, before the socket stops keeping the process alive. */
const GOODBYE_MS = 1000;

const node: Platform = {
  storeAt: (directory) => (directory === undefined ? memoryStore() : directoryStore(directory)),
  openSocket(address, events) {
    const socket = new WebSocket(address);
    let failure = "";
    socket.on("open", events.opened);
    socket.on("message", (data: Buffer) => events.received(new Uint8Array(data)));
    socket.on("error", ({ message, code }: NodeJS.ErrnoException) => {
      failure = `The relay at ${new URL(address).host} is out of reach (${code ?? message}).`;
    });
    socket.on("close", (code, reason) => events.closed(code, String(reason) || failure));
    return {
      send: (frame) => socket.send(frame),
      close() {
        socket.close(1000);
        setTimeout(() => socket.terminate(), GOODBYE_MS).unref();
      },
    };
  },
};

/**
 * Opens a document from this device, or creates it, without waiting for the relay. Only one that is not on the device,
 * opened without a `dimension`, is fetched first: that rejects with "not-found", "unreachable" or "denied".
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
