// 20 clients send 200 updates each; the time runs until every client has all of them.
//   node bench/relay-throughput.mjs [--runs 5] [--json]
// Both servers get the same stock y-websocket providers, and a fresh process for each run. The peer stores nothing. The
// relay passes an update on only when it is on disk, which each run checks by killing it and counting after a restart.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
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

async function measure(url, isPaced) {
  const clients = await Promise.all(Array.from({ length: CLIENTS }, () => connect(url)));
  const complete = clients.map(
    ({ log }) => new Promise((resolve) => log.observe(() => log.length === CLIENTS * UPDATES && resolve())),
  );
  const start = performance.now();
  for (let i = 0; i < UPDATES; i++) {
    for (const { log } of clients) log.insert(log.length, [item(i)]);
    if (isPaced) await nextTurn();
  }
  await Promise.all(complete);
  const time = performance.now() - start;
  for (const client of clients) client.close();
  return time;
}

async function relay(isPaced) {
  const data = scratch();
  const server = await startRelay(data);
  const time = await measure(server.url, isPaced);
  await server.kill();
  const restarted = await startRelay(data);
  const reader = await connect(restarted.url);
  assert.equal(reader.log.length, CLIENTS * UPDATES, "the relay lost updates");
  reader.close();
  await restarted.kill();
  return time;
}

async function peer(isPaced) {
  // It does not tell which port 0 gave it.
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const env = { HOST: "127.0.0.1", PORT: probe.address().port };
  await once(probe.close(), "close");
  const server = await startServer("node_modules/@y/websocket-server/src/server.js", [], env);
  const time = await measure(server.url, isPaced);
  await server.kill();
  return time;
}

const rows = [];
for (const [work, isPaced] of [
  ["all at once", false],
  ["one per turn of the event loop", true],
]) {
  const times = { relay: [], peer: [] };
  for (let run = 0; run < Number(options.runs); run++) {
    times.peer.push(await peer(isPaced));
    times.relay.push(await relay(isPaced));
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
