// Rooms in LevelDB, for one relay.
import { resolve } from "node:path";
import { ClassicLevel } from "classic-level";
import { GeoComplexError } from "../../core/base/errors.js";
import { claimDirectory, inUse } from "./claim.js";
import {
  flushDrive,
  holdsStore,
  levelPath,
  makeFolders,
  markAsStore,
  notedHead,
  notedNames,
  noteHead,
} from "./directory.js";
import {
  type Appended,
  checkedReading,
  type Extent,
  firstToRead,
  type Mark,
  NOTHING,
  otherDimension,
  type Reading,
  type ReadOptions,
  reportDamage,
  type RoomStore,
  sealRecord,
  storageError,
  unsealRecord,
} from "./room-store.js";

type Level = ClassicLevel<string, Buffer>;
type Summary = Extent & { dimension?: number };
type Operation = { type: "put"; key: string; value: Buffer } | { type: "del"; key: string };

interface Write {
  name: string;
  /** Adds its operations and gives the summary after them, or throws before adding any. */
  plan(summary: Summary, operations: Operation[]): Summary;
  resolve(head: number): void;
  reject(error: unknown): void;
}

const SEQUENCE_DIGITS = 16;
const summaryKey = (name: string): string => `d${name}`;
const recordKey = (name: string, sequence: number): string =>
  `r${name}\0${String(sequence).padStart(SEQUENCE_DIGITS, "0")}`;

function putRecords(name: string, first: number, updates: Uint8Array[], operations: Operation[]): void {
  updates.forEach((update, i) => {
    operations.push({ type: "put", key: recordKey(name, first + i), value: sealRecord(name, update) });
  });
}

function decodeSummary(name: string, record: Buffer | undefined, options?: ReadOptions): Summary {
  const bytes = record && unsealRecord(name, record);
  if (record && !bytes) reportDamage(name, "its summary fails its checksum", options);
  return bytes ? JSON.parse(bytes.toString()) : NOTHING;
}

export class EmbeddedStore implements RoomStore {
  private level?: Promise<Level>;
  private queue: Write[] = [];
  private writing?: Promise<void>;
  private closed = false;

  private constructor(
    private readonly directory: string,
    private readonly release: () => void,
  ) {}

  static async open(path: string): Promise<EmbeddedStore> {
    // Absolute, as the program may change its working directory later.
    const directory = resolve(path);
    let store: EmbeddedStore | undefined;
    try {
      holdsStore(directory); // refuses a newer store before anything is made in it
      makeFolders(directory);
      store = new EmbeddedStore(directory, claimDirectory(directory));
      await store.check();
      return store;
    } catch (cause) {
      await store?.close();
      throw storageError(`Cannot open ${directory}`, cause);
    }
  }

  async read(name: string, options: ReadOptions = {}): Promise<Reading> {
    const level = await this.opened();
    const noted = notedHead(this.directory, name);
    const snapshot = level.snapshot();
    const records: { sequence: number; record: Buffer }[] = [];
    let summary: Summary = NOTHING;
    try {
      summary = decodeSummary(name, await level.get(summaryKey(name), { snapshot }), options);
      if (summary.head < (options.known?.head ?? 0)) options = { ...options, after: 0 };
      const range = { gte: recordKey(name, firstToRead(summary, options.after)), lt: `r${name}\x01` };
      for await (const [key, record] of level.iterator({ ...range, snapshot, highWaterMarkBytes: 1 << 20 })) {
        records.push({ sequence: Number(key.slice(-SEQUENCE_DIGITS)), record });
      }
    } catch (cause) {
      const error = storageError(`Cannot read "${name}"`, cause);
      if (error.code !== "damaged-data" || !options.onDamage) throw error;
      options.onDamage(error);
    } finally {
      await snapshot.close();
    }
    if (summary.head < noted) reportDamage(name, `record ${summary.head + 1} is missing`, options);
    return checkedReading(name, summary, records, options);
  }

  async append(name: string, updates: Uint8Array[], dimension?: number, known?: Mark): Promise<Appended> {
    const head = await this.write(name, (summary, operations) => {
      if (dimension && summary.dimension && dimension !== summary.dimension) throw otherDimension(name, dimension);
      putRecords(name, summary.head + 1, updates, operations);
      return { ...summary, dimension: summary.dimension ?? dimension, head: summary.head + updates.length };
    });
    // With one writer, the numbers show all that is lost.
    return { head, missesKnown: head - updates.length < (known?.head ?? 0) };
  }

  async compact(name: string, through: number, updates: Uint8Array[]): Promise<void> {
    await this.write(name, (summary, operations) => {
      const first = through - updates.length + 1;
      if (first <= summary.first || through <= summary.compacted || through > summary.head) return summary;
      for (let i = summary.first; i < first; i++) operations.push({ type: "del", key: recordKey(name, i) });
      putRecords(name, first, updates, operations);
      return { ...summary, first, compacted: through };
    });
  }

  async heads(names: string[]): Promise<Mark[]> {
    const records = await (await this.opened()).getMany(names.map(summaryKey));
    return names.map((name, i) => ({ head: decodeSummary(name, records[i]).head }));
  }

  async list(): Promise<{ name: string }[]> {
    const keys = await (await this.opened()).keys({ gt: "d", lt: "e" }).all();
    const names = new Set([...keys.map((key) => key.slice(1)), ...notedNames(this.directory)]);
    return [...names].sort().map((name) => ({ name }));
  }

  async check(): Promise<void> {
    await this.opened();
  }

  async close(): Promise<void> {
    await this.writing;
    const wasClosed = this.closed;
    this.closed = true;
    await (await this.level?.catch(() => undefined))?.close();
    if (!wasClosed) this.release();
  }

  private async opened(): Promise<Level> {
    if (this.closed) throw new GeoComplexError("closed", "The store is closed.");
    return (this.level ??= this.openLevel());
  }

  private async openLevel(previous?: Level): Promise<Level> {
    const { directory } = this;
    let level: Level | undefined;
    try {
      await previous?.close();
      const exists = holdsStore(directory);
      makeFolders(directory);
      // Without compression, a damaged byte spoils one record instead of a block of them.
      const options = { valueEncoding: "buffer", compression: false, createIfMissing: !exists };
      level = new ClassicLevel<string, Buffer>(levelPath(directory), options);
      await level.open();
      if (!exists) await markAsStore(directory);
      return level;
    } catch (error) {
      await level?.close();
      this.level = undefined;
      if ((error as { cause?: { code?: string } }).cause?.code === "LEVEL_LOCKED") throw inUse(directory);
      throw storageError(`Cannot open ${directory}`, error);
    }
  }

  private write(name: string, plan: Write["plan"]): Promise<number> {
    return new Promise((resolve, reject) => {
      this.queue.push({ name, plan, resolve, reject });
      this.writing ??= this.drain();
    });
  }

  /** Whatever arrives during one flush, for any document, shares the next. */
  private async drain(): Promise<void> {
    while (this.queue.length) {
      const writes = this.queue.splice(0);
      await this.commit(writes).catch((cause) => {
        for (const { reject } of writes) reject(storageError(`Cannot write to ${this.directory}`, cause));
      });
    }
    this.writing = undefined;
  }

  private async commit(writes: Write[]): Promise<void> {
    const level = await this.opened();
    const operations: Operation[] = [];
    const summaries = new Map<string, Summary>();
    const planned: { write: Write; head: number }[] = [];
    for (const write of writes) {
      const { name } = write;
      try {
        const before = summaries.get(name) ?? decodeSummary(name, level.getSync(summaryKey(name)));
        const after = write.plan(before, operations);
        if (after !== before) summaries.set(name, after);
        planned.push({ write, head: after.head });
      } catch (cause) {
        write.reject(storageError(`Cannot write "${name}"`, cause));
      }
    }
    for (const [name, summary] of summaries) {
      const value = sealRecord(name, Buffer.from(JSON.stringify(summary)));
      operations.push({ type: "put", key: summaryKey(name), value });
    }
    try {
      await level.batch(operations, { sync: true });
    } catch (error) {
      // The journal may now end in half a record, and LevelDB would lose whatever it wrote after that.
      this.level = this.openLevel(level);
      await this.level.catch(() => undefined);
      throw error;
    }
    await flushDrive(this.directory);
    for (const [name, { head }] of summaries) noteHead(this.directory, name, head);
    for (const { write, head } of planned) write.resolve(head);
  }
}
