// The entry of a worker process: it does one job at a time for the relay that started it.
import { Worker } from "node:worker_threads";
import { GeoComplexError, messageOf } from "../../core/base/errors.js";
import { importedRecords } from "./importing.js";
import { type FromWorker, inMessages, type Job, type Result, type ToWorker } from "./jobs.js";
import { StoredDocument } from "./stored-document.js";

// A fold never yields, and its arrays lie outside the heap that Node can limit. So a second thread watches the memory of
// the whole process. It also ends a worker whose relay has died.
const WATCHDOG = `
  const { maxBytes, relay } = require("node:worker_threads").workerData;
  setInterval(() => {
    if (process.memoryUsage.rss() > maxBytes || process.ppid !== relay) process.kill(process.pid, "SIGKILL");
  }, 25);`;
const workerData = { maxBytes: Number(process.argv[2]), relay: process.ppid };
new Worker(WATCHDOG, { eval: true, workerData, execArgv: [] }).unref();

let input: Uint8Array[] = [];
let document: StoredDocument | undefined;

const send = (message: FromWorker): Promise<void> =>
  new Promise((resolve) => process.send?.(message, undefined, undefined, () => resolve()));

async function run(job: Job, again: boolean): Promise<Result> {
  const pieces = input;
  input = [];
  if (!again) document = undefined;
  if (job.type === "import") return importedRecords(Buffer.concat(pieces), job.options);
  document ??= new StoredDocument(pieces);
  return job.type === "title" ? { pieces: [], title: document.title() } : document.answer(job);
}

process.on("message", async (message: ToWorker) => {
  if (message.type === "pieces") {
    for (const piece of message.pieces) input.push(piece);
    return;
  }
  try {
    const { pieces, ...findings } = await run(message.job, message.again);
    for (const each of inMessages(pieces)) await send(each);
    await send({ type: "done", findings, memoryBytes: process.memoryUsage.rss() });
  } catch (error) {
    const isTooLarge = error instanceof RangeError && /allocation failed|Invalid (string|array)/i.test(error.message);
    const code = error instanceof GeoComplexError ? error.code : isTooLarge ? "too-costly" : undefined;
    const message = isTooLarge ? "The answer is too large to make." : messageOf(error);
    await send({ type: "failed", code, message, layers: (error as { layers?: string[] }).layers });
  }
});
