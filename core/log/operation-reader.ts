// Bytes to operations. Everything that the kernel takes for granted about an operation's shape is checked here.
import { isRecord, jsonProblem } from "../json.js";
import type { Add, Divide, Operation } from "../kernel/operations.js";
import { MAX_CELLS, MAX_COORDINATE } from "../limits.js";
import { nameOfAtom, type Atom, type EventId, type Name } from "../table/name.js";
import type { Attributes, Json } from "../types.js";
import { ensure, Malformed, unzigzag, type ByteReader } from "./bytes.js";
import { COMPOUND, facetSlot, KINDS, newFacetSlots, SAME_OPERATION } from "./operation-writer.js";

const MAX_INDEX = 1_000_000_000;
const MAX_DISTANCE = 100 * MAX_COORDINATE;
/** Small arrays are far cheaper to make as plain ones. */
const TYPED_FROM = 256;

export class OperationReader {
  private last: Atom | undefined;

  /** `references` are the events that names refer to; the first is the event itself. */
  constructor(
    private readonly input: ByteReader,
    private readonly dimension: number,
    private readonly references: readonly EventId[],
  ) {}

  read(): Operation {
    this.last = undefined;
    const kind = KINDS[this.input.below(KINDS.length)];
    switch (kind) {
      case "add":
        return this.add();
      case "split": {
        const normal = this.numbers(this.dimension, 2);
        const offset = this.input.number(MAX_DISTANCE);
        const cells = this.names();
        const vertices = this.names(0);
        return { kind, normal, offset, cells, vertices, distances: this.numbers(vertices.length, MAX_DISTANCE) };
      }
      case "divide":
        return this.divide();
      case "move": {
        const vertices = this.names(0);
        const positions = vertices.map(() => this.point());
        const twins = this.input.list(() => [this.name(0), this.input.below(vertices.length)] as const);
        return { kind, vertices, positions, twins, star: this.names() };
      }
      case "set": {
        const [cells, entry] = [this.names(), this.json()];
        ensure(Array.isArray(entry) && typeof entry[0] === "string" && entry.length < 3, "an attribute has no key");
        return { kind, cells, key: entry[0], value: entry[1] };
      }
      case "remove":
      case "restore":
        return { kind, cells: this.names() };
      case "join": {
        const parts = this.names();
        const dim = parts[0]?.dim;
        ensure(parts.length > 1 && dim > 0 && parts.every((part) => part.dim === dim), "a join has unlike parts");
        return { kind, parts, walls: this.names(dim - 1) };
      }
      case "weld": {
        const [kept, dropped] = [this.names(), this.names()];
        ensure(kept.length === dropped.length, "a weld has a cell without a partner");
        return { kind, kept, dropped };
      }
    }
  }

  private add(): Add {
    const { input, dimension } = this;
    const outside = this.names();
    const attributeSets = input.list(() => {
      const set = this.json();
      ensure(isRecord(set), "attributes are no object");
      return set as Attributes;
    });
    const integers = (length: number): Int32Array | number[] => (length < TYPED_FROM ? [] : new Int32Array(length));
    const count = input.below(Math.min(input.remaining, MAX_CELLS + 1));
    const [dims, facetCounts] = [integers(count), integers(count)];
    let [termCount, coordinateCount] = [0, 0];
    for (let i = 0; i < count; i++) {
      const head = input.below(2 ** 31);
      const dim = (dims[i] = head & 15);
      termCount += facetCounts[i] = head >> 4;
      ensure(dim <= dimension && (dim === 0) === head < 16, "a cell has an impossible dimension");
      if (dim === 0) coordinateCount += dimension;
    }
    ensure(termCount + coordinateCount <= input.remaining, "it ends too soon");
    const coordinates = coordinateCount < TYPED_FROM ? [] : new Float64Array(coordinateCount);
    for (let i = 0; i < coordinateCount; i++) coordinates[i] = input.number(MAX_COORDINATE);
    const terms = integers(termCount);
    const previous = newFacetSlots();
    for (let i = 0, term = 0; i < count; i++)
      for (let k = 0; k < facetCounts[i]; k++) {
        const code = input.below(2 ** 31);
        const facet = (previous[facetSlot(dims[i], k)] += unzigzag(code >> 1));
        const known = facet < i && -facet <= outside.length;
        ensure(known && (facet < 0 ? outside[~facet].dim : dims[facet]) === dims[i] - 1, "a cell has a wrong facet");
        terms[term++] = (facet << 1) | (code & 1);
      }
    const attributes = integers(attributeSets.length && count);
    if (attributeSets.length) for (let i = 0; i < count; i++) attributes[i] = input.below(attributeSets.length + 1) - 1;
    return { kind: "add", dims, facetCounts, terms, coordinates, outside, attributeSets, attributes };
  }

  private divide(): Divide {
    const { input } = this;
    const [face, corners] = [this.name(2), this.names(0)];
    const cornerPositions = corners.map(() => this.point());
    const [vertices, points] = [this.names(0), input.list(() => this.point())];
    const node = (): number => input.below(vertices.length + points.length);
    const segments = input.list(() => [node(), node()] as const);
    return { kind: "divide", face, corners, cornerPositions, vertices, points, segments, anchors: this.names(1) };
  }

  private json(): Json {
    let value: Json;
    try {
      value = JSON.parse(this.input.string());
    } catch {
      throw new Malformed("an attribute is not JSON");
    }
    ensure(!jsonProblem(value, -1), "an attribute is out of range");
    return value;
  }

  private numbers(count: number, limit: number): number[] {
    const values: number[] = [];
    for (let i = 0; i < count; i++) values.push(this.input.number(limit));
    return values;
  }

  private point(): number[] {
    return this.numbers(this.dimension, MAX_COORDINATE);
  }

  private names(dim?: number): Name[] {
    const names: Name[] = [];
    for (let left = this.input.count(); left > 0; left--) names.push(this.name(dim));
    return names;
  }

  private name(expected?: number): Name {
    const { input, last } = this;
    const head = input.below(2 * COMPOUND);
    const dim = head % SAME_OPERATION;
    ensure(dim <= this.dimension && dim === (expected ?? dim), "a name has a wrong dimension");
    let name: Name;
    if (head & SAME_OPERATION) {
      ensure(last !== undefined, "a name follows none");
      name = nameOfAtom(dim, last, last.operation, last.part + unzigzag(input.below(2 * MAX_INDEX)));
      ensure(name.part >= 0 && name.part < MAX_INDEX, "a number is out of range");
    } else name = this.atom(dim);
    this.last = name;
    if (!(head & COMPOUND)) return name;
    const within = input.list(() => this.atom(dim));
    return nameOfAtom(dim, name, name.operation, name.part, within, this.names(dim - 1));
  }

  private atom(dim: number): Name {
    const { input, references } = this;
    return nameOfAtom(dim, references[input.below(references.length)], input.below(MAX_INDEX), input.below(MAX_INDEX));
  }
}
