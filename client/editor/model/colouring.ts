import type { Change, CellId, GeoComplex, Json } from "../../../core/index.js";
import { isCurrent } from "./cells.js";
import { showValue } from "./text.js";

/** Mid tones, which hold up on a light and on a dark ground. */
const PALETTE = [
  0x6fa3e0, 0xf0b35b, 0x6cc19a, 0xe8857f, 0xa992dc, 0x5fc0cf, 0xd9c85f, 0xe296c3, 0x9dbb63, 0xc29a78, 0x8391c9,
  0x9aa7b0,
];
export const RAMP = [0xf3e3a0, 0x7cc7a5, 0x4a97c4, 0x5a58a8];
/** Keys that the GeoJSON reader adds for its own use. */
const BOOKKEEPING = /^geojson:/;
const FEWEST_FOR_RAMP = 7;

export type Legend =
  | { kind: "categories"; items: { label: string; colour: number; cells: ReadonlySet<CellId> }[] }
  | { kind: "ramp"; min: number; max: number };

export const cssColour = (colour: number): string => `#${colour.toString(16).padStart(6, "0")}`;

export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 0;
}

function rampColour(share: number): number {
  const place = share * (RAMP.length - 1);
  const low = Math.min(Math.floor(place), RAMP.length - 2);
  const channel = (shift: number) => {
    const [from, to] = [(RAMP[low] >> shift) & 255, (RAMP[low + 1] >> shift) & 255];
    return Math.round(from + (to - from) * (place - low)) << shift;
  };
  return channel(16) | channel(8) | channel(0);
}

/** Every attribute of a complex by key, kept current change by change, and the colours of one key's values. */
export class Colouring {
  private readonly values = new Map<string, Map<CellId, Json>>();
  /** The cells with each value of the chosen key. A value keeps its colour for as long as the key is chosen. */
  private categories = new Map<string, { colour: number; cells: Set<CellId> }>();
  private range?: { min: number; max: number };
  private key?: string;

  constructor(private readonly complex: GeoComplex) {
    for (const id of complex.cells()) this.read(id);
  }

  keys(): string[] {
    return [...this.values].flatMap(([key, cells]) => (cells.size > 0 && !BOOKKEEPING.test(key) ? [key] : [])).sort();
  }

  /** The key that best sorts the cells into a few kinds. */
  suggestKey(): string | undefined {
    if (this.values.get("color")?.size) return "color";
    let best: { key: string; score: number } | undefined;
    for (const [key, cells] of this.values) {
      const kinds = new Set(Array.from(cells.values(), showValue)).size;
      if (BOOKKEEPING.test(key) || kinds < 2 || kinds > PALETTE.length || kinds === cells.size) continue;
      const score = cells.size * (typeof cells.values().next().value === "string" ? 2 : 1);
      if (!best || score > best.score) best = { key, score };
    }
    return best?.key;
  }

  /** Without a key, each cell of full dimension gets a colour of its own. */
  choose(key: string | undefined): void {
    this.key = key;
    this.categories = new Map();
    const values = [...new Set(this.chosen()?.values())].filter((value) => value !== null);
    const numbers = values.filter((value) => typeof value === "number").sort((a, b) => a - b);
    const continuous = numbers.length === values.length && numbers.length >= FEWEST_FOR_RAMP;
    this.range = continuous ? { min: numbers[0], max: numbers[numbers.length - 1] } : undefined;
    if (continuous) return;
    for (const label of values.map(showValue).sort()) this.category(label);
    for (const id of this.chosen()?.keys() ?? []) this.categoryOf(id)?.cells.add(id);
  }

  /** Returns whether the scale moved, so that every cell needs its colour again. */
  apply({ added, changed, removed, replaced }: Change): boolean {
    const touched = new Set([...added, ...changed, ...removed, ...replaced.keys(), ...[...replaced.values()].flat()]);
    let outgrown = false;
    for (const id of touched) {
      this.categoryOf(id)?.cells.delete(id);
      for (const cells of this.values.values()) cells.delete(id);
      if (isCurrent(this.complex, id)) this.read(id);
      this.categoryOf(id)?.cells.add(id);
      const value = this.chosen()?.get(id);
      if (this.range && value != null) {
        outgrown ||= typeof value !== "number" || value < this.range.min || value > this.range.max;
      }
    }
    if (outgrown) this.choose(this.key);
    return outgrown;
  }

  colourOf(id: CellId, dim: number): number | undefined {
    if (this.key === undefined) {
      return dim === this.complex.dimension ? PALETTE[hashText(id) % (PALETTE.length - 1)] : undefined;
    }
    const value = this.chosen()?.get(id);
    if (!this.range || typeof value !== "number") return this.categoryOf(id)?.colour;
    return rampColour((value - this.range.min) / (this.range.max - this.range.min));
  }

  legend(): Legend | undefined {
    if (this.key === undefined) return undefined;
    if (this.range) return { kind: "ramp", ...this.range };
    const items = [...this.categories].flatMap(([label, item]) => (item.cells.size > 0 ? [{ label, ...item }] : []));
    return { kind: "categories", items };
  }

  private chosen(): Map<CellId, Json> | undefined {
    return this.key === undefined ? undefined : this.values.get(this.key);
  }

  private categoryOf(id: CellId) {
    const value = this.chosen()?.get(id);
    return value == null || this.range ? undefined : this.category(showValue(value));
  }

  private category(label: string) {
    const known = this.categories.get(label);
    if (known) return known;
    // Files bring colours of their own.
    const own = /^#[0-9a-f]{6}([0-9a-f]{2})?$/i.test(label) ? parseInt(label.slice(1, 7), 16) : undefined;
    const category = { colour: own ?? PALETTE[this.categories.size % PALETTE.length], cells: new Set<CellId>() };
    this.categories.set(label, category);
    return category;
  }

  private read(id: CellId): void {
    for (const [key, value] of Object.entries(this.complex.attributes(id))) {
      if (!this.values.get(key)?.set(id, value)) this.values.set(key, new Map([[id, value]]));
    }
  }
}
