import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import * as Y from "yjs";
import { CloseCode, decodeMessage, KEEP_ALIVE_MS } from "../../core/protocol.js";
import { createLogDocument, logOf } from "../../core/replica/yjs/document.js";
import { decodePresence, ELSEWHERE, encodePresence, Presence } from "../../server/presence.js";
import {
  append,
  Client,
  connect,
  isPending,
  item,
  relayFor,
  stockProvider,
  textsOf,
  until,
  updateOf,
} from "./support.js";

describe("sync", () => {
  it("passes edits between our clients and stock providers, and keeps them", async () => {
    const relay = await relayFor();
    const ada = await (await connect(relay)).add("ada").confirmed();
    const guest = stockProvider(relay.url);
    await until(() => expect(textsOf(guest.doc)).toEqual(["ada"]));
    append(guest.doc, item("guest"));
    await until(() => expect(ada.texts).toEqual(["ada", "guest"]));
    await relay.close();
    expect(await ada.closed).toEqual({ code: CloseCode.shuttingDown, reason: "The relay is shutting down." });
    expect((await connect(await relayFor({ data: relay.data }))).texts).toEqual(["ada", "guest"]);
  });

  it("confirms only after the commit, and shares one commit among all that waited", async () => {
    let release;
    const disk = new Promise((resolve) => (release = resolve));
    const wrap = (store) => {
      const append = store.append.bind(store);
      store.append = (...args) => disk.then(() => append(...args));
    };
    const relay = await relayFor({ wrap });
    const clients = await Promise.all([0, 1, 2].map(() => connect(relay)));
    const confirmations = Array.from({ length: 30 }, (_, i) => clients[i % 3].add(`${i}`).confirmed());
    expect(await isPending(Promise.race(confirmations))).toBe(true);
    // This one has nothing new for the relay's memory, and must wait for the disk all the same.
    const repeat = connect(relay, { doc: clients[0].doc });
    expect(await isPending(repeat)).toBe(true);
    const late = clients[2];
    const heard = late.received.length;
    late.send({ type: "have", bytes: Uint8Array.of(0) });
    await sleep(100);
    expect(late.received.slice(heard)).toEqual([]);
    release();
    await Promise.all([...confirmations, repeat]);
    expect(await relay.metric("commit_seconds_count")).toBeLessThanOrEqual(2);
    expect((await clients[1].confirmed()).texts).toHaveLength(30);
  });

  it("creates and stores nothing for a visit", async () => {
    const relay = await relayFor();
    await (await connect(relay)).add("a").confirmed();
    const visitor = await connect(relay, { name: "other", dimension: 2 });
    await connect(relay, { doc: (await connect(relay)).doc });
    expect(visitor.received[0]).toMatchObject({ type: "welcome", dimension: 0, readOnly: false });
    expect(await (await fetch(`${relay.http}/api/documents`)).json()).toMatchObject([{ name: "plan" }]);
    expect(await relay.metric("updates_total")).toBe(1);
  });

  it("keeps an update that came too early across a restart, and asks for what is missing", async () => {
    const source = createLogDocument();
    const [first, second] = ["first", "second"].map((text) => updateOf(source, (doc) => append(doc, item(text))));
    const relay = await relayFor();
    const ada = await connect(relay);
    ada.send({ type: "update", bytes: second });
    await ada.confirmed();
    expect(ada.received.filter(({ type }) => type === "have")).toHaveLength(2);
    await relay.close();
    const restarted = await relayFor({ data: relay.data });
    const [bob, watcher] = [await connect(restarted), await connect(restarted)];
    bob.send({ type: "update", bytes: first });
    await until(() => expect(watcher.texts).toEqual(["first", "second"]));
  });

  it("sends a long first sync in pieces with progress, and with the edits made meanwhile", async () => {
    const relay = await relayFor({ maxBufferedBytes: 100_000 });
    const ada = await connect(relay);
    for (let i = 0; i < 80; i++) ada.add(`${i}`, { size: 250_000 });
    await ada.confirmed();
    const slow = new Client(relay.url);
    await once(slow.socket, "message");
    slow.socket.pause();
    await ada.add("meanwhile", { size: 250_000 }).confirmed();
    slow.socket.resume();
    expect((await slow.confirmed()).texts).toEqual(ada.texts);
    const progress = slow.received.filter(({ type }) => type === "progress").map(({ done, total }) => done / total);
    expect([progress[0], progress.length > 70, progress.at(-1)]).toEqual([0, true, 1]);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    const guest = stockProvider(relay.url);
    await new Promise((resolve) => guest.once("sync", resolve));
    expect(textsOf(guest.doc)).toEqual(ada.texts);
  });

  it("misses no edit of a stream when clients join in the middle of it", async () => {
    const relay = await relayFor();
    const ada = await connect(relay);
    const joiners = [];
    for (let i = 0; i < 200; i++) {
      ada.add(`${i}`, { size: 3000 });
      if (i % 10 === 0) joiners.push(new Client(relay.url));
      await sleep(1);
    }
    await ada.confirmed();
    for (const joiner of joiners) expect((await joiner.confirmed()).texts).toEqual(ada.texts);
  });

  it("drops deletions from the log, and syncs other shared types in full", async () => {
    const relay = await relayFor();
    const ada = await (await connect(relay)).add("kept").confirmed();
    const vandal = await connect(relay, { doc: new Y.Doc() });
    vandal.doc.getText("note").insert(0, "hello world");
    vandal.doc.transact(() => {
      logOf(vandal.doc).delete(0, 1);
      vandal.doc.getText("note").delete(5, 6);
      vandal.add("added");
    });
    await vandal.confirmed();
    await ada.confirmed();
    await relay.close();
    const restarted = await relayFor({ data: relay.data });
    await connect(restarted, { doc: vandal.doc });
    for (const { doc, texts } of [ada, await connect(restarted)]) {
      expect([texts.toSorted(), doc.getText("note").toString()]).toEqual([["added", "kept"], "hello"]);
    }
  });

  it("refuses another dimension, in a hello or in an update", async () => {
    const relay = await relayFor();
    await (await connect(relay)).add("flat").confirmed();
    await expect(connect(relay, { dimension: 3 })).rejects.toThrow(
      "4409: The relay's document has dimension 2, not 3.",
    );
    await expect((await connect(relay)).add("solid", { dimension: 3 }).confirmed()).rejects.toThrow("4409");
    expect((await connect(relay)).texts).toEqual(["flat"]);
  });

  it("compacts a long history, and unloads an idle document", async () => {
    let store;
    const relay = await relayFor({ idleSeconds: 0, wrap: (opened) => (store = opened) });
    const ada = await connect(relay);
    for (let i = 0; i < 520; i++) await ada.add(`${i}`).confirmed();
    expect((await store.read("plan")).updates.length).toBeLessThan(30);
    expect(await relay.metric("documents")).toBe(1);
    ada.close();
    await until(async () => expect(await relay.metric("documents")).toBe(0));
    expect((await connect(relay)).texts).toEqual(ada.texts);
  });
});

describe("presence", () => {
  const names = (provider) => [...provider.awareness.getStates().values()].flatMap(({ name }) => name ?? []).sort();
  const state = (client, clock, name) => ({ client, clock, state: JSON.stringify({ name }) });
  const say = (client, ...entries) => client.send({ type: "presence", bytes: encodePresence(entries) });

  it("reaches newcomers, and leaves no ghost even if a peer repeats the state", async () => {
    const relay = await relayFor();
    const [ada, repeater] = [await connect(relay), await connect(relay)];
    say(ada, state(7, 1, "ada"));
    const watcher = stockProvider(relay.url);
    await until(() => expect(names(watcher)).toEqual(["ada"]));
    say(repeater, state(7, 1, "ada"), { client: 7, clock: 9, state: "null" });
    await repeater.confirmed();
    ada.close();
    await until(() => expect(names(watcher)).toEqual([]));
    say(repeater, state(7, 1, "ada"), state(8, 1, "repeater"));
    await repeater.confirmed();
    const newcomer = stockProvider(relay.url);
    await until(() => expect([names(watcher), names(newcomer)]).toEqual([["repeater"], ["repeater"]]));
  });

  it("shows a stock provider again as soon as it reconnects", async () => {
    const relay = await relayFor();
    const [ada, watcher] = [stockProvider(relay.url), stockProvider(relay.url)];
    ada.awareness.setLocalState({ name: "ada" });
    await until(() => expect(names(watcher)).toEqual(["ada"]));
    ada.ws.terminate();
    await until(() => expect(names(watcher)).toEqual([]));
    // Sooner than its next renewal, 15 s away.
    await vi.waitFor(() => expect(names(watcher)).toEqual(["ada"]), { timeout: 8000 });
  });

  it("drops a state that is too large, and a flood of states, but not the connection", async () => {
    const relay = await relayFor({ maxPresenceBytes: 100 });
    const ada = await connect(relay);
    say(ada, state(1, 1, "x".repeat(100)), ...Array.from({ length: 200 }, (_, i) => state(i + 2, 1, "copy")));
    await ada.confirmed();
    const { bytes } = (await connect(relay)).received.find(({ type }) => type === "presence");
    expect(decodePresence(bytes, Infinity).entries.map(({ state }) => state)).toEqual(
      Array(64).fill('{"name":"copy"}'),
    );
  });

  it("forgets the clients of a relay that has died", () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const presence = new Presence();
    presence.take([state(1, 1, "silent"), state(2, 1, "alive")], ELSEWHERE);
    vi.advanceTimersByTime(20_000);
    presence.take([state(2, 2, "alive")], ELSEWHERE);
    vi.advanceTimersByTime(20_000);
    expect(presence.expire()).toMatchObject([{ client: 1, state: "null" }]);
    expect(presence.present()).toMatchObject([{ client: 2 }]);
  });

  it("keeps a quiet connection alive with messages, and ends a dead one", async () => {
    const relay = await relayFor();
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => vi.useRealTimers());
    const [quiet, dead] = [await connect(relay), await connect(relay, { autoPong: false })];
    for (let beat = 0; beat < 4; beat++) {
      const heard = once(quiet.socket, "message");
      vi.advanceTimersByTime(KEEP_ALIVE_MS);
      expect(decodeMessage((await heard)[0]).type).toBe("presence");
      await sleep(30);
    }
    expect((await dead.closed).code).toBe(1006);
    await quiet.confirmed();
  });
});
