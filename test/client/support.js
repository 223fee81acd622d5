// Documents, relays and directories that clean up after each test.
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { openDocument } from "../../client/index.js";
import { startRelay } from "../../server/index.js";

export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

export function scratch() {
  const directory = mkdtempSync(join(tmpdir(), "geocomplex-client-"));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true, maxRetries: 5 }));
  return directory;
}

export async function open(options) {
  const document = await openDocument({ name: "plan", dimension: 2, ...options });
  onTestFinished(() => document.close().catch(() => {}));
  return document;
}

export async function openSynced(options) {
  const document = await open(options);
  await document.synced();
  return document;
}

export async function relayFor(options) {
  const data = options?.data ?? scratch();
  const relay = await startRelay({ port: 0, logLevel: "silent", ...options, data });
  onTestFinished(() => relay.close());
  return { ...relay, data, url: `ws://127.0.0.1:${relay.port}` };
}

export const addRoom = ({ complex }, i) => complex.addBox([2 * i, 0], [2 * i + 1, 1]);

/** The numbers that `addRoom` was given. */
export const roomsOf = ({ complex }) =>
  [...complex.cells(2)].map((room) => complex.bounds(room).min[0] / 2).sort((a, b) => a - b);

export const range = (length) => Array.from({ length }, (_, i) => i);

/** Every file under a directory, with its size. */
export const filesIn = (directory) =>
  Object.fromEntries(
    readdirSync(directory, { recursive: true })
      .map((path) => [join(directory, path), statSync(join(directory, path))])
      .filter(([, stats]) => stats.isFile())
      .map(([path, { size }]) => [path, size]),
  );

/** The files of a directory's commits, oldest first. */
export const commitsIn = (directory) =>
  Object.keys(filesIn(directory))
    .filter((path) => /[\\/]\d{10}-\w+$/.test(path))
    .sort();

/** A snapshot of `count` separate segments at irregular places, so that it does not compress. */
export function segments(count, y = 0) {
  const cells = range(count).flatMap((i) => [
    { id: `a${i}`, dim: 0, position: [i + Math.sin(i) / 3, y + Math.cos(i)] },
    { id: `b${i}`, dim: 0, position: [i + Math.cos(i) / 3, y + 3 + Math.sin(i)] },
    {
      id: `e${i}`,
      dim: 1,
      boundary: [
        [`a${i}`, -1],
        [`b${i}`, 1],
      ],
    },
  ]);
  return { format: "geocomplex", version: 1, dimension: 2, cells };
}
