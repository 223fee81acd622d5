import { MAX_NESTING } from "./limits.js";
import type { Json } from "./types.js";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** What keeps a value from being JSON that an attribute can hold, if anything does. */
export function jsonProblem(value: unknown, depth = 0): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (typeof value === "number") return Number.isFinite(value) ? undefined : `it holds ${value}`;
  if (typeof value !== "object") return `it holds ${value === undefined ? "undefined" : `a ${typeof value}`}`;
  if (depth >= MAX_NESTING) return `it contains itself, or is nested more than ${MAX_NESTING} deep`;
  const prototype: object | null = Object.getPrototypeOf(value);
  // An object from another realm has another Object.prototype, but that too has no prototype.
  if (!Array.isArray(value) && prototype && Object.getPrototypeOf(prototype))
    return `it holds a ${prototype.constructor?.name || "class instance"}`;
  for (const member of Array.isArray(value) ? value : Object.values(value)) {
    const problem = jsonProblem(member, depth + 1);
    if (problem) return problem;
  }
  return undefined;
}

/** Whether two values are equal, whatever the order of their keys. */
export function sameJson(a: Json | undefined, b: Json | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const [left, right] = [a as Record<string, Json>, b as Record<string, Json>];
  const keys = Object.keys(left);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(right).length &&
    keys.every((key) => Object.hasOwn(right, key) && sameJson(left[key], right[key]))
  );
}
