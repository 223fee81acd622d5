// The arguments of a call as JSON, and back. What JSON lacks is written as { "$": [kind, ...] }.
import { countCells } from "../../base/cell-arrays.js";
import { isRecord } from "../../base/json.js";
import type { Attributes, Json, Snapshot, SnapshotCell } from "../../base/types.js";
import { parseName } from "../../fold/table/name.js";
import { AffineSpace } from "../../geometry/affine-space.js";
import { toHyperPlane } from "../../geometry/arguments.js";
import { HyperPlane } from "../../geometry/planes.js";

/** A tool with more cells is not recorded, as that would double the size of its event. */
const MAX_TOOL_CELLS = 20_000;

/** Thrown for a value that cannot be stored, such as a function. */
export class NotStorable {}

const tagged = (...content: Json[]): Json => ({ $: content });

export const isId = (value: unknown): value is string => typeof value === "string" && parseName(value) !== undefined;

export function encodeArgument(value: unknown): Json {
  if (value === undefined) return tagged("none");
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (typeof value !== "object") throw new NotStorable();
  if (Symbol.iterator in value) {
    const members = [...(value as Iterable<unknown>)];
    return members.length > 2 && members.every(isId)
      ? tagged("ids", ...shortened(members))
      : members.map(encodeArgument);
  }
  const object = value as Record<string, unknown>;
  if (object.format === "geocomplex" && "cells" in object) return packed(value as Snapshot);
  const isPlain = !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
  if (!isPlain) return encodeInstance(object);
  const given = Object.entries(object).filter(([, member]) => member !== undefined);
  const encoded = Object.fromEntries(given.map(([key, member]) => [key, encodeArgument(member)]));
  return Object.hasOwn(encoded, "$") ? tagged("object", encoded) : encoded;
}

/** A point, a vector, a plane, or a complex that serves as a tool. */
function encodeInstance(value: Record<string, unknown>): Json {
  if (Array.isArray(value.coords)) return [...value.coords];
  if (value instanceof AffineSpace && value.dim() === value.outerDim() - 1) {
    const { normal, offset } = toHyperPlane(value, value.outerDim());
    return tagged("plane", [...normal], offset);
  }
  if (typeof value.counts !== "function" || typeof value.toJSON !== "function") throw new NotStorable();
  checkSize(value.counts());
  return packed(value.toJSON());
}

/** Any JSON gives some value, or a TypeError. The call that gets the value checks it like any caller's. */
export function decodeArgument(value: Json): unknown {
  if (Array.isArray(value)) return value.map(decodeArgument);
  if (!isRecord(value)) return value;
  const decodeMembers = (object: object): unknown =>
    Object.fromEntries(Object.entries(object).map(([key, member]) => [key, decodeArgument(member)]));
  if (!Array.isArray(value.$)) return decodeMembers(value);
  const [kind, ...content] = value.$;
  if (kind === "plane") return new HyperPlane(content[0] as number[], content[1] as number);
  if (kind === "ids") return lengthened(content as (string | number)[]);
  if (kind === "tool") return unpacked(content as Tool);
  return kind === "object" ? decodeMembers(content[0] as object) : undefined;
}

/** All of an id up to its last part. */
const stemOf = (id: string): string => id.slice(0, id.lastIndexOf(".") + 1);

/** An id that differs from the one before only in its last part is written as that number. */
function shortened(ids: readonly string[]): (string | number)[] {
  return ids.map((id, i) => {
    const part = Number(id.slice(stemOf(id).length));
    return i > 0 && id === stemOf(ids[i - 1]) + part && Number.isInteger(part) ? part : id;
  });
}

function lengthened(list: readonly (string | number)[]): string[] {
  let last = "";
  return list.map((each) => (last = typeof each === "number" ? stemOf(last) + each : each));
}

/** A vertex is its position. Any other cell is its facets: each one's number from 1, negative if its sign is. */
type Tool = [dimension: number, dims: string, shapes: number[][], attributes: Record<string, Attributes>];

function checkSize(counts: readonly number[]): void {
  if (counts.reduce((sum, count) => sum + count, 0) > MAX_TOOL_CELLS) throw new NotStorable();
}

function packed(snapshot: Snapshot): Json {
  checkSize(countCells(snapshot));
  const { dimension, cells } = snapshot;
  const numbers = new Map(cells.map(({ id }, index) => [id, index + 1]));
  const shapes = cells.map(({ dim, position, boundary }) =>
    dim ? boundary!.map(([id, sign]) => sign * numbers.get(id)!) : [...position!],
  );
  const labelled = cells.flatMap(({ attributes }, index) => (attributes ? [[index, attributes]] : []));
  return tagged("tool", dimension, cells.map(({ dim }) => dim).join(""), shapes, Object.fromEntries(labelled));
}

function unpacked([dimension, dims, shapes, attributes]: Tool): Snapshot {
  const cells = shapes.map((shape, index): SnapshotCell => {
    const cell: SnapshotCell = { id: `${index + 1}`, dim: Number(dims[index]) };
    if (cell.dim) cell.boundary = shape.map((facet) => [`${Math.abs(facet)}`, facet < 0 ? -1 : 1]);
    else cell.position = shape;
    return attributes[index] ? { ...cell, attributes: attributes[index] } : cell;
  });
  return { format: "geocomplex", version: 1, dimension, cells };
}
