// openDocument with a server that speaks y-websocket's protocol and nothing more.
import { once } from "node:events";
import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { expect, it, onTestFinished } from "vitest";
import { WebSocketServer } from "ws";
import * as sync from "y-protocols/sync";
import * as Y from "yjs";
import { addRoom, open, roomsOf, scratch, until } from "./support.js";

const SYNC = 0;
const PRESENCE = 1;

async function plainServer() {
  const [doc, addresses] = [new Y.Doc(), []];
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  const broadcast = (frame) => server.clients.forEach((socket) => socket.send(frame));
  const syncFrame = (write) => encoding.encode((encoder) => (encoding.writeVarUint(encoder, SYNC), write(encoder)));
  doc.on("update", (update) => broadcast(syncFrame((encoder) => sync.writeUpdate(encoder, update))));
  server.on("connection", (socket, request) => {
    addresses.push(request.url);
    socket.send(syncFrame((encoder) => sync.writeSyncStep1(encoder, doc)));
    socket.on("message", (frame) => {
      const decoder = decoding.createDecoder(frame);
      const type = decoding.readVarUint(decoder);
      if (type === PRESENCE) broadcast(frame);
      const answer = type === SYNC && syncFrame((encoder) => sync.readSyncMessage(decoder, encoder, doc));
      if (answer.length > 1) socket.send(answer);
    });
  });
  await once(server, "listening");
  onTestFinished(() => server.close());
  const url = `ws://127.0.0.1:${server.address().port}`;
  return { server, doc, addresses, broadcast, options: { url, protocol: "y-websocket" } };
}

const online = (document) => until(() => expect(document.status.connection).toBe("online"));

it("syncs edits and presence, works offline, and never claims that an edit is confirmed", async () => {
  const { server, addresses, options } = await plainServer();
  const directory = scratch();
  let ada = await open({ ...options, directory, authorName: "Ada", token: async () => "a b" });
  addRoom(ada, 0);
  await online(ada);
  await ada.saved();
  const bob = await until(() => open({ ...options, dimension: undefined }));
  await until(() => expect(roomsOf(bob)).toEqual([0]));
  await online(bob);
  ada.presence.set({ cursor: [1, 2] });
  await until(() => expect(bob.presence.peers()).toMatchObject([{ name: "Ada", cursor: [1, 2] }]));
  expect([ada.status, bob.status]).toMatchObject([{ cannotConfirm: true, unsynced: 1 }, { unsynced: 0 }]);
  await expect(ada.synced()).rejects.toMatchObject({ code: "unsupported-operation" });
  expect(addresses[0]).toBe("/plan?token=a%20b");

  ada.disconnect();
  addRoom(ada, 1);
  await ada.close();
  for (const socket of server.clients) socket.terminate();
  addRoom(bob, 2);
  ada = await open({ ...options, directory });
  await until(() =>
    expect([roomsOf(ada), roomsOf(bob)]).toEqual([
      [0, 1, 2],
      [0, 1, 2],
    ]),
  );
});

it("keeps the history from the server's deletions, and refuses what does not fit", async () => {
  const { doc, broadcast, options } = await plainServer();
  await expect(open({ ...options, dimension: undefined })).rejects.toMatchObject({ code: "not-found" });
  const ada = await open(options);
  addRoom(ada, 0);
  await until(() => expect(doc.getArray("geocomplex").length).toBe(1));
  const solid = await open({ ...options, dimension: 3 });
  await until(() => expect(solid.status).toMatchObject({ connection: "denied", error: { code: "wrong-dimension" } }));
  doc.getArray("geocomplex").delete(0, 1);
  broadcast(Uint8Array.of(SYNC, 9));
  await until(() => expect(ada.status.error).toMatchObject({ code: "damaged-data" }));
  expect([roomsOf(ada), ada.complex.doc.getArray("geocomplex").length]).toEqual([[0], 1]);
});

it("is what the refusal of such a server suggests", async () => {
  const { options } = await plainServer();
  await expect((await open({ url: options.url })).synced()).rejects.toThrow('protocol: "y-websocket"');
});
