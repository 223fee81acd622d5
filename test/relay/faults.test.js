import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { GeoComplexError } from "../../core/base/errors.js";
import { CloseCode, encodeMessage } from "../../core/protocol.js";
import { encodePresence } from "../../server/presence.js";
import { seeded } from "../support/random.js";
import { append, Client, connect, isPending, item, relayFor, scratch, serve, stockProvider, until } from "./support.js";

const presenceOf = (state) =>
  encodeMessage({ type: "presence", bytes: encodePresence([{ client: 1, clock: 1, state }]) });

describe("bad frames", () => {
  it.each([
    ["text", "hello"],
    ["nothing", new Uint8Array()],
    ["an unknown type", Uint8Array.of(77)],
    ["a length past the end", Uint8Array.of(0, 2, 50, 1)],
    ["a broken update", encodeMessage({ type: "update", bytes: Uint8Array.of(1, 1, 5, 0, 3) })],
    ["a broken state vector", encodeMessage({ type: "have", bytes: Uint8Array.of(9) })],
    ["presence that is not JSON", presenceOf("{")],
    ["presence nested without end", presenceOf("[".repeat(9000) + "]".repeat(9000))],
  ])("%s closes that connection only, with a reason", async (_, frame) => {
    const relay = await relayFor();
    const [ada, vandal] = [await connect(relay), await connect(relay)];
    vandal.socket.send(frame);
    expect(await vandal.closed).toEqual({ code: CloseCode.badMessage, reason: expect.stringMatching(/\w+\.$/) });
    await ada.add("after").confirmed();
    expect((await connect(relay)).texts).toEqual(["after"]);
  });

  it("a client of a newer protocol is told so", async () => {
    const client = await connect(await relayFor());
    client.send({ type: "hello", version: 2, dimension: 0 });
    expect((await client.closed).code).toBe(CloseCode.newerVersion);
  });
});

describe("limits", () => {
  it("stops a stock provider whose backlog is over the message limit from retrying", async () => {
    const provider = stockProvider((await relayFor({ maxMessageBytes: 10_000 })).url);
    append(provider.doc, item("big", { size: 20_000 }));
    const closed = await new Promise((resolve) => provider.once("closed", resolve));
    expect(closed).toEqual({ code: CloseCode.messageTooLarge, reason: expect.stringContaining("10000 bytes") });
  });

  it("refuses a small update that would decode to millions of structs", async () => {
    const client = await connect(await relayFor());
    const structs = Buffer.alloc(2 * 2 ** 21, Uint8Array.of(0, 1));
    const bytes = Buffer.concat([Uint8Array.of(1, 0x80, 0x80, 0x80, 1, 5, 0), structs, Uint8Array.of(0)]);
    client.send({ type: "update", bytes });
    expect((await client.closed).code).toBe(CloseCode.messageTooLarge);
  });

  it("takes no edits past the document's limit, and still serves it", async () => {
    const relay = await relayFor({ maxDocumentBytes: 5000 });
    const ada = await (await connect(relay)).add("fits", { size: 4000 }).confirmed();
    await expect(ada.add("too much", { size: 2000 }).confirmed()).rejects.toThrow("4414");
    await relay.close();
    expect((await connect(await relayFor({ data: relay.data, maxDocumentBytes: 10 }))).texts).toEqual(["fits"]);
  });

  it("slows a flood down without losing any of it, even after its sender has left", async () => {
    const relay = await relayFor({ maxMessagesPerSecond: 100 });
    const [flood, other] = [await connect(relay), await connect(relay)];
    for (let i = 0; i < 320; i++) flood.add(`${i}`);
    flood.socket.close();
    await until(() => expect(other.texts).toHaveLength(320));
    expect(await relay.metric("throttled_total")).toBeGreaterThan(0);
  });

  it("turns away connections over the limit until there is room", async () => {
    const relay = await relayFor({ maxConnections: 2 });
    const [ada] = [await connect(relay), await connect(relay)];
    await expect(connect(relay)).rejects.toThrow("1013");
    ada.close();
    await connect(relay, { reconnect: true });
  });

  it("drops a reader that does not read", async () => {
    const relay = await relayFor({ maxBufferedBytes: 500_000 });
    const [ada, slow] = [await connect(relay), await connect(relay)];
    slow.socket.pause();
    for (let i = 0; !(await relay.metric('closes_total{code="1013"}')); i++) {
      expect(i).toBeLessThan(200);
      await ada.add(`${i}`, { size: 250_000 }).confirmed();
    }
    slow.socket.resume();
    await slow.closed;
    expect((await connect(relay, { doc: slow.doc })).texts).toEqual(ada.texts);
  });

  it("refuses limits that make no sense", async () => {
    for (const value of [0, -1, NaN, "10"])
      await expect(relayFor({ maxConnections: value })).rejects.toThrow("maxConnections");
  });
});

describe("failing storage", () => {
  it("does not serve a document that failed to load as empty", async () => {
    let failure;
    const wrap = (store) => {
      const read = store.read.bind(store);
      store.read = (...args) => (failure ? Promise.reject(failure) : read(...args));
    };
    const relay = await relayFor({ wrap });
    for (const [code, closeCode] of [
      ["storage-failed", CloseCode.unavailable],
      ["damaged-data", CloseCode.damaged],
    ]) {
      failure = new GeoComplexError(code, "/a/private/path");
      const client = new Client(relay.url);
      expect(await client.closed).toEqual({ code: closeCode, reason: expect.not.stringContaining("private") });
      expect(client.received).toEqual([]);
      expect(await relay.metric(`storage_errors_total{code="${code}"}`)).toBe(1);
    }
    failure = undefined;
    await connect(relay);
  });

  it("loses no confirmed edit when writes fail at random, before or after they reach the disk", async () => {
    const random = seeded(1);
    let store;
    let failures = 0;
    const wrap = (opened) => {
      const append = (store = opened).append.bind(store);
      store.append = async (...args) => {
        const fate = random.int(8);
        const head = fate === 0 || (await append(...args));
        if (fate > 1) return head;
        failures++;
        throw new Error("the disk failed");
      };
    };
    const relay = await relayFor({ wrap });
    const clients = [0, 1, 2].map(() => new Client(relay.url, { reconnect: true }));
    const editing = clients.map(async (client, c) => {
      for (let i = 0; i < 25; i++) {
        await client.add(`edit ${c}.${i};`).confirmed();
        expect(Buffer.concat((await store.read("plan")).updates).includes(`edit ${c}.${i};`)).toBe(true);
      }
    });
    await Promise.all(editing);
    for (const client of clients) expect((await client.confirmed()).texts).toEqual(clients[0].texts);
    expect([clients[0].texts.length, failures > 3]).toEqual([75, true]);
  });

  it.runIf(process.platform !== "win32")("confirms nothing that a full disk refused, and recovers", async () => {
    const data = scratch();
    // A limit on the size of files makes writes fail halfway, as a full disk does.
    const relay = await serve(["--data", data], { through: ["sh", "-c", 'ulimit -f 200 && exec "$@"', "sh"] });
    const ada = await (await connect(relay)).add("before").confirmed();
    await expect(ada.add("refused", { size: 250_000 }).confirmed()).rejects.toThrow("1011: The relay's disk is full.");
    await (await connect(relay)).add("after").confirmed();
    expect((await relay.kill()).stderr).toContain('"code":"storage-full"');
    expect((await connect(await relayFor({ data }))).texts).toEqual(["before", "after"]);
  });

  it("finishes a commit before it closes", async () => {
    let release;
    const wrap = (store) => {
      const append = store.append.bind(store);
      store.append = (...args) => new Promise((resolve) => (release = resolve)).then(() => append(...args));
    };
    const relay = await relayFor({ wrap });
    const ada = (await connect(relay)).add("last");
    await until(() => expect(release).toBeDefined());
    const [closing, farewell] = [relay.close(), once(ada.socket, "close")];
    expect(await isPending(Promise.race([closing, farewell]))).toBe(true);
    release();
    await closing;
    expect((await connect(await relayFor({ data: relay.data }))).texts).toEqual(["last"]);
  });
});
