import type { Json } from "../../base/types.js";
import { NONE, Pool } from "./pool.js";

const [KEY, VALUE, WRITER, NEXT, OLDER, FIELDS] = [0, 1, 2, 3, 4, 5];

/**
 * Attributes, as lists of labels that never change, so that pieces share their parent's list. A label is one key's value, the
 * operation that wrote it, and the label that it replaced. A deleted key keeps a label, without a value.
 */
export class Labels {
  readonly pool = new Pool(FIELDS);
  /** Keys and values. Readers must copy a value before they hand it out. */
  data: Json[] = [];

  key(label: number): string {
    return this.data[this.pool.get(label, KEY)] as string;
  }

  value(label: number): Json | undefined {
    const index = this.pool.get(label, VALUE);
    return index === NONE ? undefined : this.data[index];
  }

  writer(label: number): number {
    return this.pool.get(label, WRITER);
  }

  older(label: number): number {
    return this.pool.get(label, OLDER);
  }

  find(list: number, key: string): number {
    let label = list;
    while (label !== NONE && this.key(label) !== key) label = this.pool.get(label, NEXT);
    return label;
  }

  /** The list's labels, in the order in which their keys were first set. */
  all(list: number): number[] {
    const labels: number[] = [];
    for (let label = list; label !== NONE; label = this.pool.get(label, NEXT)) labels.push(label);
    return labels.sort((a, b) => this.pool.get(a, KEY) - this.pool.get(b, KEY));
  }

  /** The keys that have a value, with it. */
  entries(list: number): [string, Json][] {
    return this.all(list)
      .filter((label) => this.pool.get(label, VALUE) !== NONE)
      .map((label) => [this.key(label), this.value(label)!]);
  }

  /** A list of entries whose keys differ. */
  listOf(entries: Iterable<[string, Json]>, writer: number): number {
    let list = NONE;
    for (const [key, value] of entries) list = this.link(this.keep(key), this.keep(value), writer, list, NONE);
    return list;
  }

  /** A list like the given one but for one key. That key moves to the front, so that setting it again is cheap. */
  with(list: number, key: string, value: Json | undefined, writer: number): number {
    const { pool } = this;
    const older = this.find(list, key);
    if (older === NONE) return this.link(this.keep(key), this.keep(value), writer, list, NONE);
    let rest = pool.get(older, NEXT);
    for (let label = list; label !== older; label = pool.get(label, NEXT))
      rest = this.link(pool.get(label, KEY), pool.get(label, VALUE), this.writer(label), rest, this.older(label));
    return this.link(pool.get(older, KEY), this.keep(value), writer, rest, older);
  }

  private keep(datum: Json | undefined): number {
    return datum === undefined ? NONE : this.data.push(datum) - 1;
  }

  private link(key: number, value: number, writer: number, next: number, older: number): number {
    const label = this.pool.add();
    this.pool.set(label, KEY, key);
    this.pool.set(label, VALUE, value);
    this.pool.set(label, WRITER, writer);
    this.pool.set(label, NEXT, next);
    this.pool.set(label, OLDER, older);
    return label;
  }
}
