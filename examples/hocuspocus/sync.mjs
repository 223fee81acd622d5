// Two replicas kept in step by Hocuspocus. A complex keeps its whole log in `complex.doc`, so any Yjs provider will do.
import { once } from "node:events";
import { HocuspocusProvider, HocuspocusProviderWebsocket } from "@hocuspocus/provider";
import { Hocuspocus } from "@hocuspocus/server";
import { WebSocket, WebSocketServer } from "ws";
// In your project, this is "geocomplex".
import { EditableGeoComplex, HyperPlane } from "../../dist/index.js";

// The server knows nothing of geometry.
const hocuspocus = new Hocuspocus();
const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
server.on("connection", (socket, request) => hocuspocus.handleConnection(socket, request));
await once(server, "listening");
const url = `ws://127.0.0.1:${server.address().port}`;

/** Gives a function that disconnects. */
function connect(complex) {
  const socket = new HocuspocusProviderWebsocket({ url, WebSocketPolyfill: WebSocket });
  const provider = new HocuspocusProvider({ name: "flat", document: complex.doc, websocketProvider: socket });
  provider.attach();
  return () => {
    provider.destroy();
    socket.destroy();
  };
}

const untilEntries = (complex, count) =>
  new Promise((resolve) => complex.on("change", () => complex.history().length === count && resolve()));

const ada = new EditableGeoComplex({ dimension: 2, author: "ada" });
const bob = new EditableGeoComplex({ dimension: 2, author: "bob" });
const report = (when) => console.log(`${when}: Ada has ${ada.counts()[2]} rooms, Bob has ${bob.counts()[2]}.`);

let connections = [ada, bob].map(connect);
const room = ada.addBox([0, 0], [10, 10]);
await untilEntries(bob, 1);
for (const disconnect of connections) disconnect();

ada.cut(new HyperPlane([1, 0], 4), { cells: [room] });
bob.cut(new HyperPlane([0, 1], 5), { cells: [room] });
report("Offline");

connections = [ada, bob].map(connect);
await Promise.all([untilEntries(ada, 3), untilEntries(bob, 3)]);
report("Online again");
console.log(`The replicas are ${ada.hash() === bob.hash() ? "identical" : "different"}, with ${ada.measure(room)} m².`);

for (const disconnect of connections) disconnect();
server.close();
