// Many connections to one relay for a while: its memory, and how long an edit takes to be confirmed and to be seen.
//   node bench/relay-load.mjs [--connections 1000] [--documents 100] [--seconds 120] [--data postgres://…] [--json]
// Every client makes an edit each 5 s and moves its cursor each second. All clients share this process, so the
// latencies include their own queueing.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import * as encoding from "lib0/encoding";
import { WebSocket } from "ws";
import * as Y from "yjs";
import { internals, item, percentile, scratch, startRelay, timeOf } from "./relay-support.mjs";

const { decodeMessage, encodeMessage, LOG_NAME } = internals;
const [SECONDS_PER_EDIT, SAMPLES] = [5, 12];
const text = (initial) => ({ type: "string", default: initial });
const { values: options } = parseArgs({
  options: {
    connections: text("1000"),
    documents: text("100"),
    seconds: text("120"),
    data: text(""),
    json: { type: "boolean" },
  },
});
const [connections, documents, seconds] = [options.connections, options.documents, options.seconds].map(Number);

const relay = await startRelay(options.data || scratch());
const prefix = randomUUID();
const latencies = { confirmed: [], seen: [] };
const edits = new Array(documents).fill(0);

async function connect(index) {
  const document = index % documents;
  const doc = new Y.Doc();
  const log = doc.getArray(LOG_NAME);
  const socket = new WebSocket(`${relay.url}/${prefix}-${document}`);
  const send = (message) => socket.send(encodeMessage(message));
  const waiting = [];
  let [sequence, ticks] = [0, 0];
  const confirmed = () =>
    new Promise((resolve) => {
      send({ type: "confirm", sequence: ++sequence });
      waiting.push({ sequence, resolve });
    });

  doc.on("update", (bytes, origin) => origin !== socket && send({ type: "update", bytes }));
  socket.on("close", (code, reason) => assert.fail(`the relay closed a connection: ${code} ${reason}`));
  socket.on("message", (frame) => {
    const message = decodeMessage(frame);
    while (message.type === "confirmed" && waiting[0]?.sequence <= message.sequence) waiting.shift().resolve();
    if (message.type !== "update" && message.type !== "caught-up") return;
    Y.applyUpdate(doc, message.bytes, socket);
    for (const { id, content } of Y.decodeUpdate(message.bytes).structs) {
      if (content && id.client !== doc.clientID) latencies.seen.push(performance.now() - timeOf(content.content));
    }
  });
  await new Promise((resolve) => socket.once("open", resolve));
  send({ type: "hello", version: 1, dimension: 2 });
  send({ type: "have", bytes: Y.encodeStateVector(doc) });
  await confirmed();

  const phase = Math.floor(Math.random() * SECONDS_PER_EDIT);
  function tick() {
    const bytes = encoding.encode((encoder) => {
      for (const number of [1, doc.clientID, ++ticks]) encoding.writeVarUint(encoder, number);
      encoding.writeVarString(
        encoder,
        JSON.stringify({ name: `user ${index}`, cursor: [Math.random(), Math.random()] }),
      );
    });
    send({ type: "presence", bytes });
    if (ticks % SECONDS_PER_EDIT !== phase) return;
    const start = performance.now();
    log.insert(log.length, [item(start)]);
    edits[document]++;
    confirmed().then(() => latencies.confirmed.push(performance.now() - start));
  }
  return { document, log, tick, confirmed };
}

async function sample() {
  const metrics = await (await fetch(`http://127.0.0.1:${relay.port}/metrics`)).text();
  const value = (name) => Number(new RegExp(`^${name} (.*)`, "m").exec(metrics)[1]);
  return {
    residentMB: value("process_resident_memory_bytes") / 1e6,
    heapMB: value("nodejs_heap_size_used_bytes") / 1e6,
    cpuSeconds: value("process_cpu_seconds_total"),
  };
}

const say = (line) => options.json || console.log(line);
const empty = await sample();
const clients = [];
while (clients.length < connections) {
  const batch = Array.from({ length: Math.min(100, connections - clients.length) }, (_, i) =>
    connect(clients.length + i),
  );
  clients.push(...(await Promise.all(batch)));
}
say(`${connections} connections over ${documents} documents for ${seconds} s`);
say(`before any connection: ${empty.residentMB.toFixed(0)} MB resident`);

const timers = clients.map(({ tick }, i) => sleep((1000 * i) / connections).then(() => setInterval(tick, 1000)));
const samples = [await sample()];
for (let i = 1; i <= SAMPLES; i++) {
  await sleep((seconds * 1000) / SAMPLES);
  const { residentMB, heapMB } = (samples[i] = await sample());
  say(
    `after ${((i * seconds) / SAMPLES).toFixed(0)} s: ${residentMB.toFixed(0)} MB resident, ${heapMB.toFixed(0)} MB of heap`,
  );
}
for (const timer of timers) clearInterval(await timer);
for (let round = 0; round < 2; round++) await Promise.all(clients.map((client) => client.confirmed()));
for (const { document, log } of clients) assert.equal(log.length, edits[document], "a client lacks edits");

const spread = (values) => ({
  median: percentile(values, 0.5),
  p99: percentile(values, 0.99),
  max: percentile(values, 1),
});
const result = {
  edits: latencies.confirmed.length,
  cpuShare: (samples.at(-1).cpuSeconds - samples[0].cpuSeconds) / seconds,
  confirmedMs: spread(latencies.confirmed),
  seenMs: spread(latencies.seen),
};
const inMs = (figures) => Object.entries(figures).map(([name, ms]) => `${name} ${ms.toFixed(1)} ms`);
say(`${result.edits} edits, all on every client; the relay used ${(result.cpuShare * 100).toFixed(0)}% of one core`);
say(`edit to confirmation: ${inMs(result.confirmedMs).join(", ")}`);
say(`edit to a peer: ${inMs(result.seenMs).join(", ")}`);
if (options.json) console.log(JSON.stringify({ connections, documents, seconds, samples, ...result }));
process.exit();
