// 20 clients send 200 updates each, and the time runs until the server has passed them all on.
//   node bench/relay-throughput.mjs [--runs 5] [--json]
// Both servers get the same clients, and a fresh process for each run. The peer stores nothing. The relay passes an
// update on only when it is on disk, which each run checks by killing it and counting after a restart.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { WebSocket } from "ws";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { internals, item, percentile, scratch, startRelay, startServer } from "./relay-support.mjs";

const [CLIENTS, UPDATES, TARGET] = [20, 200, 1.2];
const { values: options } = parseArgs({
  options: { runs: { type: "string", default: "5" }, json: { type: "boolean" } },
});
process.setMaxListeners(0); // each provider listens for the process's exit

async function connect(url) {
  const provider = new WebsocketProvider(url, "bench", new Y.Doc(), { WebSocketPolyfill: WebSocket, disableBc: true });
  await new Promise((resolve) => provider.once("sync", resolve));
  return { log: provider.doc.getArray(internals.LOG_NAME), close: () => (provider.destroy(), provider.doc.destroy()) };
}

/** Stock providers, which each apply all updates: their work is part of the time. */
async function withProviders(url) {
  const clients = await Promise.all(Array.from({ length: CLIENTS }, () => connect(url)));
  const complete = clients.map(
    ({ log }) => new Promise((resolve) => log.observe(() => log.length === CLIENTS * UPDATES && resolve())),
  );
  const start = performance.now();
  for (let i = 0; i < UPDATES; i++) {
    for (const { log } of clients) log.insert(log.length, [item(i)]);
    await nextTurn();
  }
  await Promise.all(complete);
  const time = performance.now() - start;
  for (const client of clients) client.close();
  return time;
}

/** Bare sockets that send prepared frames and ignore what comes back, and one provider that watches. */
async function withSockets(url) {
  const watcher = await connect(url);
  const senders = Array.from({ length: CLIENTS }, () => {
    const [doc, frames] = [new Y.Doc(), []];
    doc.on("update", (bytes) => frames.push(internals.encodeMessage({ type: "update", bytes })));
    for (let i = 0; i < UPDATES; i++) doc.getArray(internals.LOG_NAME).insert(i, [item(i)]);
    return { frames, socket: new WebSocket(`${url}/bench`) };
  });
  await Promise.all(senders.map(({ socket }) => once(socket, "open")));
  // The relay sends nothing to a client that has not spoken.
  const have = internals.encodeMessage({ type: "have", bytes: Uint8Array.of(0) });
  for (const { socket } of senders) socket.send(have);
  await sleep(100);
  const { log } = watcher;
  const complete = new Promise((resolve) => log.observe(() => log.length === CLIENTS * UPDATES && resolve()));
  const start = performance.now();
  for (let i = 0; i < UPDATES; i++) {
    for (const { socket, frames } of senders) socket.send(frames[i]);
    await nextTurn();
  }
  await complete;
  const time = performance.now() - start;
  for (const { socket } of senders) socket.terminate();
  watcher.close();
  return time;
}

async function relay(measure) {
  const data = scratch();
  const server = await startRelay(data);
  const time = await measure(server.url);
  await server.kill();
  const restarted = await startRelay(data);
  const reader = await connect(restarted.url);
  assert.equal(reader.log.length, CLIENTS * UPDATES, "the relay lost updates");
  reader.close();
  await restarted.kill();
  return time;
}

async function peer(measure) {
  // It does not tell which port 0 gave it.
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const env = { HOST: "127.0.0.1", PORT: probe.address().port };
  await once(probe.close(), "close");
  const server = await startServer("node_modules/@y/websocket-server/src/server.js", [], env);
  const time = await measure(server.url);
  await server.kill();
  return time;
}

const rows = [];
for (const [work, measure] of Object.entries({ "bare sockets": withSockets, "stock providers": withProviders })) {
  const times = { relay: [], peer: [] };
  for (let run = 0; run < Number(options.runs); run++) {
    times.peer.push(await peer(measure));
    times.relay.push(await relay(measure));
  }
  const [relayMs, peerMs] = [percentile(times.relay, 0.5), percentile(times.peer, 0.5)];
  rows.push({ work, relayMs, peerMs, ratio: relayMs / peerMs, target: TARGET });
}

if (options.json) console.log(JSON.stringify(rows));
else {
  console.log(`${CLIENTS} clients × ${UPDATES} updates, median of ${options.runs} runs`);
  for (const { work, relayMs, peerMs, ratio } of rows) {
    const times = `geocomplex, on disk ${relayMs.toFixed(0)} ms; @y/websocket-server ${peerMs.toFixed(0)} ms`;
    console.log(
      `${work}: ${times}; ratio ${ratio.toFixed(2)} (target ${TARGET}: ${ratio <= TARGET ? "met" : "missed"})`,
    );
  }
}
