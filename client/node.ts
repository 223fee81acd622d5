import { WebSocket } from "ws";
import { directoryStore } from "../store/device/directory.js";
import { memoryStore } from "../store/device/memory.js";
import type { Platform } from "./open.js";

/** How long a relay gets to answer a goodbye, before the socket stops keeping the process alive. */
const GOODBYE_MS = 1000;

export const node: Platform = {
  storeAt: (directory) => (directory === undefined ? memoryStore() : directoryStore(directory)),
  WebSocket,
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
