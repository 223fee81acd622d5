import { quoted } from "../complex/cell-lookup.js";
import { refuse } from "../errors.js";
import { toCoords } from "../geometry/vectors.js";
import { jsonProblem } from "../json.js";
import type { Vec } from "../kernel/arithmetic.js";
import { MAX_COORDINATE } from "../limits.js";
import { magnitudeOf } from "../table/places.js";
import type { Coordinates } from "../types.js";

export function inRange<T extends Vec>(point: T): T {
  if (magnitudeOf(point) <= MAX_COORDINATE) return point;
  refuse("limit-exceeded", `Coordinates must lie within ±${MAX_COORDINATE}, and [${point.join(", ")}] does not.`);
}

export const toPoint = (value: Coordinates, dimension: number, what?: string): number[] =>
  inRange(toCoords(value, dimension, what));

export function toPoints(values: readonly Coordinates[], dimension: number, what: string): number[][] {
  if (!Array.isArray(values)) refuse("invalid-argument", `Expected an array of points for ${what}.`);
  return Array.from(values, (value) => toPoint(value, dimension, `a point of ${what}`));
}

/** A bare value in the place of the options would otherwise be ignored, and the call would do something else. */
export function toOptions<T extends object>(options: T | undefined, key: keyof T & string): Partial<T> {
  if (options != null && (typeof options !== "object" || Symbol.iterator in options))
    refuse("invalid-argument", `Expected options, as in { ${key}: … }, but got ${quoted(options)}.`);
  return options ?? {};
}

export function toText(value: string, what: string): string {
  if (typeof value !== "string") refuse("invalid-argument", `Expected a string for ${what}, but got ${quoted(value)}.`);
  // UTF-8 cannot hold half of a surrogate pair, and a leading byte order mark is dropped by some decoders.
  return value.replace(/\p{Surrogate}|^\uFEFF/gu, "\uFFFD");
}

export function checkJson(value: unknown, what: string, depth = 0): void {
  const problem = jsonProblem(value, depth);
  if (problem) refuse("not-json", `${what} is not JSON: ${problem}.`);
}

/** A copy, as Yjs keeps pointing into the bytes that it is given. */
export function toBytes(value: Uint8Array | ArrayBuffer, what: string): Uint8Array {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  return value instanceof ArrayBuffer
    ? new Uint8Array(value).slice()
    : refuse("invalid-argument", `Expected bytes for ${what}.`);
}
