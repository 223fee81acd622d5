import { NONE } from "../table/pool.js";
import type { Json } from "../types.js";
import type { SetAttribute } from "./operations.js";
import type { Step } from "./step.js";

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

export function set(step: Step, { cells, key, value }: SetAttribute): void {
  const { table } = step;
  const { labels } = table;
  const rewritten = new Map<number, number>();
  for (const name of cells)
    for (const piece of step.pieces(name)) {
      step.checkNotRemoved(piece);
      const list = table.labelsOf(piece);
      const old = labels.find(list, key);
      if (old !== NONE && !step.saw(labels.writer(old)) && !sameJson(labels.value(old), value))
        step.clash("value", piece, labels.writer(old), key, labels.value(old));
      if (!rewritten.has(list)) rewritten.set(list, labels.with(list, key, value, step.operation));
      table.setLabels(piece, rewritten.get(list)!);
    }
}
