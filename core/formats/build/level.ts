import type { Attributes } from "../../base/types.js";

// A signed cell is one number: twice its index, plus 1 if it is reversed. So `signed ^ 1` turns it over.
export const indexOf = (signed: number): number => signed >> 1;
export const signOf = (signed: number): 1 | -1 => (signed & 1 ? -1 : 1);

/** The cells of one dimension, from 1 up. Cell c has the signed facets from `starts[c]` up to `starts[c + 1]`. */
export class Level {
  readonly starts = [0];
  readonly facets: number[] = [];
  readonly attributes: (Attributes | undefined)[] = [];

  get count(): number {
    return this.attributes.length;
  }

  add(facets: readonly number[], attributes?: Attributes): number {
    for (const facet of facets) this.facets.push(facet);
    this.starts.push(this.facets.length);
    return this.attributes.push(attributes) - 1;
  }

  facetsOf(cell: number): number[] {
    return this.facets.slice(this.starts[cell], this.starts[cell + 1]);
  }

  turnOver(cell: number): void {
    for (let k = this.starts[cell]; k < this.starts[cell + 1]; k++) this.facets[k] ^= 1;
  }
}

/** Finds indices by a hash of what they stand for. Millions of string keys in a Map would take ten times as long. */
export class HashIndex {
  /** Pairs of an index plus one, and its hash. */
  private slots = new Int32Array(64);
  private size = 0;

  find(hash: number, matches: (index: number) => boolean): number {
    const { slots } = this;
    for (let at = (2 * hash) & (slots.length - 1); slots[at] !== 0; at = (at + 2) & (slots.length - 1))
      if (slots[at + 1] === hash && matches(slots[at] - 1)) return slots[at] - 1;
    return -1;
  }

  add(hash: number, index: number): void {
    if (4 * ++this.size > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(2 * old.length);
      for (let at = 0; at < old.length; at += 2) if (old[at] !== 0) this.put(old[at + 1], old[at]);
    }
    this.put(hash, index + 1);
  }

  private put(hash: number, entry: number): void {
    const { slots } = this;
    let at = (2 * hash) & (slots.length - 1);
    while (slots[at] !== 0) at = (at + 2) & (slots.length - 1);
    slots[at] = entry;
    slots[at + 1] = hash;
  }
}

export function mix(hash: number, value: number): number {
  hash = Math.imul(hash ^ value ^ 0x9e3779b9, 0x21f0aaad);
  hash = Math.imul(hash ^ (hash >>> 15), 0x735a2d97);
  return hash ^ (hash >>> 15);
}

/** Edges, found by their ends. */
export class Edges extends Level {
  private readonly index = new HashIndex();

  /** The signed edge that runs from one vertex to the other; it is made if there is none. */
  between(from: number, to: number): number {
    const { facets } = this;
    const hash = mix(mix(0, Math.min(from, to)), Math.max(from, to));
    const found = this.index.find(hash, (edge) => {
      const [start, end] = [facets[2 * edge] >> 1, facets[2 * edge + 1] >> 1];
      return start === from ? end === to : start === to && end === from;
    });
    if (found >= 0) return 2 * found + (this.start(2 * found) === from ? 0 : 1);
    this.index.add(hash, this.count);
    return 2 * this.addApart(from, to);
  }

  /** A new edge, even if there is one between these vertices. */
  addApart(from: number, to: number): number {
    return this.add([2 * from + 1, 2 * to]);
  }

  start(signed: number): number {
    return this.facets[signed] >> 1;
  }

  end(signed: number): number {
    return this.facets[signed ^ 1] >> 1;
  }
}
