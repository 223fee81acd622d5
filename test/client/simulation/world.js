// The real client and the relay's real rooms, with a simulated network, disks, memory and clock.
import { EventEmitter } from "node:events";
import { pino } from "pino";
import { open } from "../../../client/open.js";
import { isOutOfMemory } from "../../../core/base/errors.js";
import { EditableGeoComplex } from "../../../core/index.js";
import { Connection } from "../../../server/connection.js";
import { Metrics } from "../../../server/metrics.js";
import { limitsOf } from "../../../server/options.js";
import { Rooms } from "../../../server/rooms.js";
import { memoryStore } from "../../../store/index.js";
import { Allocations } from "./allocations.js";
import { Clock } from "./clock.js";
import { SharedDisk } from "./shared-disk.js";

const never = () => new Promise(() => {});
const services = {
  limits: limitsOf({ maxMessageBytes: 1024 }),
  log: pino({ level: "silent" }),
  metrics: new Metrics(),
};

export class World {
  /**
   * The chances: for each frame, that it is `late`, `repeated`, or `lost` with all after it; for each call to the relays'
   * store, of a `rollback` just before it; for each allocation, of `noMemory`.
   */
  faults = {};
  /** Says of each write, by its number, whether its process dies "before" or "after" it reaches the disk. */
  crashAt = () => undefined;
  writes = 0;
  counts = { late: 0, repeated: 0, lost: 0, rollback: 0, noMemory: 0, relayCrashes: 0, clientCrashes: 0 };
  relayDisk = new SharedDisk();
  relays = [];
  clock = new Clock();
  allocations = new Allocations(() => this.happens("noMemory"));

  constructor(random) {
    this.random = random;
    for (const index of [0, 1]) this.startRelay(index);
  }

  happens(fault) {
    return this.faults[fault] > 0 && this.random() < this.faults[fault] && ++this.counts[fault];
  }

  pass(ms) {
    return this.clock.pass(ms);
  }

  end() {
    this.clock.restore();
    this.allocations.restore();
  }

  wait(mostMs) {
    return new Promise((resolve) => setTimeout(resolve, this.random.int(mostMs)));
  }

  /** A dead process's calls never return. */
  async write(process, effect) {
    await this.wait(10);
    if (process.isDead) return never();
    const crash = this.crashAt(this.writes++);
    const result = crash === "before" ? undefined : await effect();
    if (crash) process.crash();
    await this.wait(10);
    return process.isDead ? never() : result;
  }

  newProcess(count, restart) {
    const process = {
      isDead: false,
      cuts: new Set(),
      crash: () => {
        if (process.isDead) return;
        process.isDead = true;
        this.counts[count]++;
        for (const cut of process.cuts) cut();
        this.wait(300).then(restart);
      },
    };
    return process;
  }

  startRelay(index) {
    const process = this.newProcess("relayCrashes", () => this.startRelay(index));
    const disk = () => {
      if (this.happens("rollback")) this.relayDisk.rollBack(1 + this.random.int(4));
      return this.relayDisk;
    };
    const look = async (effect) => {
      if (process.isDead) return never();
      const result = effect();
      await this.wait(10);
      return process.isDead ? never() : result;
    };
    const store = {
      sharedId: "shared",
      read: (_, options) => look(() => disk().read(options)),
      heads: () => look(() => [disk().mark]),
      append: (_, updates, __, known) => this.write(process, () => disk().append(updates, known)),
    };
    const relay = (this.relays[index] = Object.assign(process, { services: { ...services, store } }));
    relay.rooms = new Rooms(relay.services);
  }

  /** What a relay would have if it started now. */
  onRelayDisk() {
    const complex = new EditableGeoComplex({ dimension: 2 });
    for (const update of this.relayDisk.updates) complex.merge(update);
    return { complex };
  }

  /** A failed allocation that nothing catches ends the process. */
  handle(process, run) {
    try {
      this.allocations.withBytes(run);
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      process.crash();
    }
  }

  /** One direction of a connection. As with TCP, frames keep their order, and none arrives after one that is lost. */
  pipe(sender, receiver, deliver, cut) {
    let [arrival, isBroken] = [Promise.resolve(), false];
    return (frame) => {
      if (sender.isDead) return;
      if (!isBroken && this.happens("lost")) {
        isBroken = true;
        // Half of the time nobody is told, and only the silence shows it.
        if (this.random() < 0.5) this.wait(200).then(cut);
      }
      if (isBroken) return;
      const delay = this.wait(this.happens("late") ? 3000 : 10);
      for (let copies = this.happens("repeated") ? 2 : 1; copies > 0; copies--) {
        arrival = Promise.all([arrival, delay]).then(
          () => receiver.isDead || this.handle(receiver, () => deliver(frame)),
        );
      }
    };
  }

  openSocket(client, events) {
    const relay = this.random.pick(this.relays);
    let isClientOpen = true;
    const closeClient = (code, reason = "") => {
      if (isClientOpen && !client.isDead) events.closed(code, reason);
      isClientOpen = false;
    };
    const socket = Object.assign(new EventEmitter(), { OPEN: 1, CLOSED: 3, readyState: 1, bufferedAmount: 0 });
    const closeRelay = () => {
      socket.readyState = socket.CLOSED;
      socket.emit("close");
    };
    // Each end learns of the break in its own time, so frames of an old connection may overtake those of a new one.
    const cut = () => {
      this.wait(100).then(() => closeClient(1006));
      this.wait(2000).then(closeRelay);
    };
    const wire = { bytesRead: 0, cork() {}, uncork() {} };
    const toRelay = this.pipe(
      client,
      relay,
      (frame) => ((wire.bytesRead += 1), frame && socket.emit("message", frame, true)),
      cut,
    );
    const toClient = this.pipe(relay, client, (frame) => isClientOpen && events.received(frame), cut);
    Object.assign(socket, {
      send: (frame, sent) => (toClient(frame), sent?.()),
      close: (code, reason) => (this.wait(50).then(() => closeClient(code, reason)), closeRelay()),
      terminate: cut,
      ping: () => toRelay(undefined),
      pause() {},
      resume() {},
    });
    this.wait(10).then(() => {
      if (relay.isDead || client.isDead) return closeClient(1006);
      for (const process of [relay, client]) process.cuts.add(cut);
      const grant = { readOnly: false, expires: Infinity };
      this.handle(relay, () => new Connection(socket, wire, relay.rooms.get("plan"), grant, relay.services));
      events.opened();
    });
    return { send: toRelay, close: () => ((isClientOpen = false), cut()) };
  }

  /** A tab that opens again whenever it has crashed. `document` is undefined meanwhile. */
  newTab(disk = memoryStore(), onOpen = () => {}) {
    const tab = { disk };
    const start = async () => {
      const process = this.newProcess("clientCrashes", start);
      process.cuts.add(() => (tab.document = undefined));
      const slowly =
        (method) =>
        async (...args) => {
          await this.wait(4);
          return process.isDead ? never() : disk[method](...args);
        };
      const store = {
        ...disk,
        keys: slowly("keys"),
        read: slowly("read"),
        // Two steps, as in a directory.
        write: async (name, key, bytes, replaces = []) => {
          await this.write(process, () => disk.write(name, key, bytes));
          if (replaces.length) await this.write(process, () => disk.remove(name, replaces));
        },
      };
      const platform = { storeAt: () => store, openSocket: (_, events) => this.openSocket(process, events) };
      const check = onOpen();
      const document = await open(platform, { name: "plan", dimension: 2, url: "ws://127.0.0.1" }).catch((error) => {
        if (!isOutOfMemory(error)) throw error;
      });
      if (!document) return process.crash();
      this.allocations.spare(() => check?.(document));
      Object.assign(tab, { document, process });
    };
    start();
    return tab;
  }
}
