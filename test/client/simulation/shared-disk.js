// The records of one document in a database that relays share, and that can go back in time as after a failover.

export class SharedDisk {
  /** Each is `{ update, stamp }`. */
  records = [];
  /** The updates that rollbacks have taken, in the order in which they did. */
  dropped = [];
  #commitEnds = [0];
  #stamps = 0;

  get updates() {
    return this.records.map(({ update }) => update);
  }

  get mark() {
    return { head: this.records.length, stamp: this.records.at(-1)?.stamp };
  }

  append(updates, known) {
    const missesKnown = !this.#holds(known);
    for (const update of updates) this.records.push({ update: Buffer.from(update), stamp: `${++this.#stamps}` });
    this.#commitEnds.push(this.records.length);
    return { ...this.mark, missesKnown };
  }

  read({ after, known }) {
    const start = this.#holds(known) ? after : 0;
    return { first: 1, compacted: 0, ...this.mark, updates: this.updates.slice(start), isWhole: start === 0 };
  }

  /** Forgets the last commits. Their numbers are given out again. */
  rollBack(commits) {
    this.#commitEnds.length = Math.max(1, this.#commitEnds.length - commits);
    for (const { update } of this.records.splice(this.#commitEnds.at(-1))) this.dropped.push(update);
  }

  #holds({ head, stamp }) {
    return head === 0 || this.records[head - 1]?.stamp === stamp;
  }
}
