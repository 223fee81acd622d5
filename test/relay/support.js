// A client that speaks the wire directly, and relays that clean up after each test.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { seal } from "../../core/fold/coding/envelope.js";
import { decodeMessage, encodeMessage, isRefusal } from "../../core/protocol.js";
import { createLogDocument, logOf } from "../../core/replica/yjs/document.js";
import { startRelayOn } from "../../server/relay.js";
import { openRoomStore } from "../../store/rooms/open.js";

export const SECRET = "a secret for these tests only, 0123456789";
const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

export const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

export function scratch() {
  const directory = mkdtempSync(join(tmpdir(), "geocomplex-relay-"));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A sound item that holds a text, padded with spaces to `size`. */
export const item = (text, { dimension = 2, size = 0 } = {}) =>
  seal(Buffer.concat([Uint8Array.of(1, dimension), Buffer.from(text.padEnd(size))]));
export const append = (doc, ...items) => logOf(doc).insert(logOf(doc).length, items);
export const textsOf = (doc) => logOf(doc).map((bytes) => Buffer.from(bytes.subarray(7, 60)).toString().trim());

/** Runs `change` on `doc`, and gives the update that it made. */
export function updateOf(doc, change) {
  let update;
  doc.once("update", (bytes) => (update = bytes));
  change(doc);
  return update;
}

/** A relay in this process. `wrap` may replace methods of its store. */
export async function relayFor({ wrap, editor, ...options } = {}) {
  const data = options.data ?? scratch();
  const open = async () => {
    const store = await openRoomStore(data);
    wrap?.(store);
    return store;
  };
  const relay = await startRelayOn(open, { port: 0, logLevel: "silent", ...options, data }, editor);
  onTestFinished(() => relay.close());
  return { ...relay, ...addresses(relay.port), data };
}

function addresses(port) {
  const metric = async (name) => {
    const lines = (await (await fetch(`http://127.0.0.1:${port}/metrics`)).text()).split("\n");
    return Number(lines.find((line) => line.startsWith(`geocomplex_${name} `))?.split(" ")[1] ?? 0);
  };
  return { port, url: `ws://127.0.0.1:${port}`, http: `http://127.0.0.1:${port}`, metric };
}

/** Runs the built command line. `through` is a command that runs it. */
export function launch(args, { env, through = [] } = {}) {
  const [program, ...rest] = [...through, process.execPath, CLI, ...args];
  const child = spawn(program, rest, { env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (output[stream] += text));
  const exited = once(child, "close").then(([code]) => ({ code, ...output }));
  const kill = (signal = "SIGKILL") => (child.kill(signal), exited);
  onTestFinished(() => kill());
  return { output, exited, kill, signal: (name) => child.kill(name) };
}

export const run = (args, options) => launch(args, options).exited;

/** A relay in a process of its own. */
export async function serve(args, options) {
  const relay = launch(["serve", "--port", "0", ...args], options);
  const port = await until(() => {
    const found = /listening on http:\/\/127.0.0.1:(\d+)/.exec(relay.output.stdout);
    if (!found) throw new Error(`The relay did not start: ${relay.output.stderr}`);
    return Number(found[1]);
  });
  return { ...relay, ...addresses(port) };
}

export function stockProvider(url, doc = new Y.Doc(), params = {}) {
  const provider = new WebsocketProvider(url, "plan", doc, { WebSocketPolyfill: WebSocket, disableBc: true, params });
  onTestFinished(() => (provider.destroy(), provider.awareness.destroy()));
  return provider;
}

export class Client {
  received = [];
  #sequence = 0;
  #waiting = [];
  #isStopped = false;

  /** With `reconnect`, it goes on trying, and `confirmed()` waits across connections. */
  constructor(url, { name = "plan", token, dimension = 0, doc = createLogDocument(), reconnect, ...options } = {}) {
    this.doc = doc;
    doc.on("update", (bytes, origin) => origin !== this && this.send({ type: "update", bytes }));
    const open = () => {
      if (this.#isStopped) return;
      const socket = new WebSocket(`${url}/${encodeURIComponent(name)}${token ? `?token=${token}` : ""}`, options);
      [this.socket, this.isAnswered] = [socket, false];
      socket.on("open", () => {
        this.send({ type: "hello", version: 1, dimension });
        this.send({ type: "have", bytes: Y.encodeStateVector(doc) });
      });
      socket.on("message", (frame) => this.#hear(decodeMessage(frame)));
      socket.on("error", (error) => (this.error = error));
      this.closed = new Promise((resolve) =>
        socket.on("close", (code, reason) => resolve({ code, reason: `${reason}` })),
      );
      this.closed.then(({ code, reason }) => {
        if (reconnect && !isRefusal(code)) return setTimeout(open, 100);
        this.failure = new Error(`closed ${code}: ${reason || this.error?.message}`);
        for (const { reject } of this.#waiting.splice(0)) reject(this.failure);
      });
    };
    open();
    onTestFinished(() => this.close());
  }

  get texts() {
    return textsOf(this.doc);
  }

  add(text, options) {
    append(this.doc, item(text, options));
    return this;
  }

  send(message) {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(encodeMessage(message));
  }

  /** Resolves with the client itself. */
  confirmed() {
    if (this.failure) return Promise.reject(this.failure);
    const sequence = ++this.#sequence;
    if (this.isAnswered) this.send({ type: "confirm", sequence });
    return new Promise((resolve, reject) => this.#waiting.push({ sequence, resolve, reject }));
  }

  close() {
    this.#isStopped = true;
    this.socket.terminate();
  }

  #hear(message) {
    this.received.push(message);
    if (message.type === "update" || message.type === "caught-up") Y.applyUpdate(this.doc, message.bytes, this);
    if (message.type === "have") {
      this.send({ type: "caught-up", bytes: Y.encodeStateAsUpdate(this.doc, message.bytes) });
      this.isAnswered = true;
      if (this.#waiting.length) this.send({ type: "confirm", sequence: this.#sequence });
    }
    while (message.type === "confirmed" && this.#waiting[0]?.sequence <= message.sequence) {
      this.#waiting.shift().resolve(this);
    }
  }
}

/** A client that has all that the relay has. */
export const connect = (relay, options) => new Client(relay.url, options).confirmed();

export const isPending = async (promise, ms = 200) =>
  (await Promise.race([promise, sleep(ms, "pending")])) === "pending";
