// Operations to bytes. The layout is in docs/formats/events.md; operation-reader.ts is the way back.
import type { Vec } from "../kernel/arithmetic.js";
import type { Add, Operation } from "../kernel/operations.js";
import { isPlain, type Atom, type EventId, type Name } from "../table/name.js";
import { MAX_DIMENSION } from "../types.js";
import { zigzag, type ByteWriter } from "./bytes.js";

/** An operation's first byte is its place in this list. */
export const KINDS = ["add", "split", "divide", "move", "set", "remove", "restore", "join", "weld"] as const;

/** Beside the dimension, in a name's first byte. */
export const SAME_OPERATION = 16;
export const COMPOUND = 32;

/** A facet is written as its distance from the one in the same place of the last cell of that dimension. */
export const FACET_SLOTS = 4;
export const facetSlot = (dim: number, index: number): number => dim * FACET_SLOTS + Math.min(index, FACET_SLOTS - 1);
export const newFacetSlots = (): number[] => new Array<number>((MAX_DIMENSION + 1) * FACET_SLOTS).fill(0);

/** Gives an event's place among those that this one refers to, and notes whether the reference pins it. */
export type Refer = (event: EventId, pins: boolean) => number;

export class OperationWriter {
  private last: Atom | undefined;
  private pins = true;

  constructor(
    private readonly out: ByteWriter,
    private readonly refer: Refer,
  ) {}

  write(operation: Operation): void {
    const { out } = this;
    this.last = undefined;
    this.pins = true;
    out.byte(KINDS.indexOf(operation.kind));
    switch (operation.kind) {
      case "add":
        return this.add(operation);
      case "split":
        this.numbers(operation.normal);
        out.number(operation.offset);
        this.names(operation.cells);
        this.names(operation.vertices);
        return this.numbers(operation.distances);
      case "divide":
        this.name(operation.face);
        this.names(operation.corners);
        for (const position of operation.cornerPositions) this.numbers(position);
        this.names(operation.vertices);
        out.uint(operation.points.length);
        for (const point of operation.points) this.numbers(point);
        out.uint(operation.segments.length);
        for (const node of operation.segments.flat()) out.uint(node);
        return this.names(operation.anchors);
      case "move":
        this.names(operation.vertices);
        for (const position of operation.positions) this.numbers(position);
        this.pins = false;
        out.uint(operation.twins.length);
        for (const [twin, index] of operation.twins) {
          this.name(twin);
          out.uint(index);
        }
        return this.names(operation.star);
      case "set":
        this.names(operation.cells);
        return out.string(
          JSON.stringify(operation.value === undefined ? [operation.key] : [operation.key, operation.value]),
        );
      case "remove":
      case "restore":
        return this.names(operation.cells);
      case "join":
        this.names(operation.parts);
        return this.names(operation.walls);
      case "weld":
        this.names(operation.kept);
        return this.names(operation.dropped);
    }
  }

  private add({ dims, facetCounts, terms, coordinates, outside, attributeSets, attributes }: Add): void {
    const { out } = this;
    this.names(outside);
    out.uint(attributeSets.length);
    for (const set of attributeSets) out.string(JSON.stringify(set));
    out.uint(dims.length);
    for (let i = 0; i < dims.length; i++) out.uint(facetCounts[i] * 16 + dims[i]);
    this.numbers(coordinates);
    const previous = newFacetSlots();
    for (let i = 0, term = 0; i < dims.length; i++)
      for (let k = 0; k < facetCounts[i]; k++, term++) {
        const slot = facetSlot(dims[i], k);
        out.uint(2 * zigzag((terms[term] >> 1) - previous[slot]) + (terms[term] & 1));
        previous[slot] = terms[term] >> 1;
      }
    if (attributeSets.length) for (let i = 0; i < dims.length; i++) out.uint(attributes[i] + 1);
  }

  private numbers(values: ArrayLike<number> | Vec): void {
    for (let i = 0; i < values.length; i++) this.out.number(values[i]);
  }

  private names(names: readonly Name[]): void {
    this.out.uint(names.length);
    for (const name of names) this.name(name);
  }

  private name(name: Name): void {
    const { out, last } = this;
    const same = last?.operation === name.operation && last.sequence === name.sequence && last.writer === name.writer;
    out.byte(name.dim | (same ? SAME_OPERATION : 0) | (isPlain(name) ? 0 : COMPOUND));
    if (same) out.uint(zigzag(name.part - last.part));
    else this.atom(name);
    this.last = name;
    if (isPlain(name)) return;
    out.uint(name.within.length);
    for (const atom of name.within) this.atom(atom);
    this.names(name.anchors);
  }

  private atom(atom: Atom): void {
    this.out.uint(this.refer(atom, this.pins));
    this.out.uint(atom.operation);
    this.out.uint(atom.part);
  }
}
