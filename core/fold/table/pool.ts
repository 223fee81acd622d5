// The table's whole state is pools that only grow, and whole numbers overwritten in them. Going back in time is therefore
// restoring those numbers and cutting the pools short, and a checkpoint is a copy of the pools.

/** No record. */
export const NONE = -1;

const POOL_BITS = 3;

/** Room for `needed` numbers. A bulk request gets little slack; small steps grow by half, so that they stay cheap. */
export const capacityFor = (needed: number, present: number): number =>
  Math.floor(Math.max(needed + needed / 6, present * 1.5)) + 64;

/** Records of `stride` whole numbers each. */
export class Pool {
  data = new Int32Array(0);
  count = 0;
  /** Records below this are older than the running operation, so writes to them are journaled. */
  frozen = 0;

  constructor(
    readonly stride: number,
    private readonly journal?: Journal,
    private readonly id = journal?.pools.length ?? 0,
  ) {
    journal?.pools.push(this);
  }

  reserve(records: number): void {
    const needed = (this.count + records) * this.stride;
    if (needed <= this.data.length) return;
    const grown = new Int32Array(capacityFor(needed, this.data.length));
    grown.set(this.data.subarray(0, this.count * this.stride));
    this.data = grown;
  }

  /** A new record, whose every field the caller must write. */
  allocate(): number {
    if ((this.count + 1) * this.stride > this.data.length) this.reserve(1);
    return this.count++;
  }

  /** A new record, with every field `NONE`. */
  add(): number {
    const record = this.allocate();
    const { data, stride } = this;
    for (let at = record * stride, end = at + stride; at < end; at++) data[at] = NONE;
    return record;
  }

  get(record: number, field: number): number {
    return this.data[record * this.stride + field];
  }

  set(record: number, field: number, value: number): void {
    const address = record * this.stride + field;
    if (record < this.frozen) this.journal?.note((address << POOL_BITS) | this.id, this.data[address]);
    this.data[address] = value;
  }
}

/** What each overwritten number was, oldest first. */
export class Journal {
  readonly pools: Pool[] = [];
  readonly entries = new Pool(2);

  note(target: number, old: number): void {
    const { entries } = this;
    const entry = entries.allocate();
    entries.data[2 * entry] = target;
    entries.data[2 * entry + 1] = old;
  }

  /** Visits the entries from `first` up to `end`. */
  scan(first: number, end: number, visit: (pool: Pool, address: number, old: number) => void): void {
    for (let entry = first; entry < end; entry++) {
      const target = this.entries.data[2 * entry];
      visit(this.pools[target & ((1 << POOL_BITS) - 1)], target >>> POOL_BITS, this.entries.data[2 * entry + 1]);
    }
  }

  /** Visits the entries from the newest back to `first`. */
  scanBack(first: number, visit: (pool: Pool, address: number, old: number) => void): void {
    const { data, count } = this.entries;
    for (let entry = count - 1; entry >= first; entry--) {
      const target = data[2 * entry];
      visit(this.pools[target & ((1 << POOL_BITS) - 1)], target >>> POOL_BITS, data[2 * entry + 1]);
    }
  }
}
