// An entry that comes out as it was needs no revision. That keeps amendments small, and leaves most ids as they are.
import type { Operation } from "../../fold/operations/rules.js";
import type { Atom, EventId, Name } from "../../fold/table/name.js";
import { regionOf } from "../../fold/table/regions.js";
import type { Table } from "../../fold/table/table.js";
import { isName, isSameEvent, mentions, namesIn } from "../calls/names.js";
import { isRecordOfCall } from "../calls/record.js";

/** Operations, and the event whose id their own names carry. */
interface Edit {
  id: EventId;
  operations: readonly Operation[];
}

/** A plane that is made again from its unit normal may differ in the last digit. */
const ROUNDING = 4 * Number.EPSILON;

/** Whether the old operations, folded in the place of the new ones, would do the same. The table holds the new ones. */
export function comesOutTheSame(table: Table, old: Edit, made: Edit): boolean {
  const isSameAtom = (a: Atom, b: Atom): boolean =>
    a.operation === b.operation && a.part === b.part && isSameEvent(isSameEvent(a, old.id) ? made.id : a, b);
  const isSameText = (a: Name, b: Name): boolean =>
    a.dim === b.dim &&
    isSameAtom(a, b) &&
    pairwise(a.within, b.within, isSameAtom) &&
    pairwise(a.anchors, b.anchors, isSameText);
  const isSameName = (a: Name, b: Name): boolean => {
    if (isSameText(a, b)) return true;
    if (mentions(a, old.id) || a.dim !== b.dim) return false;
    const [first, second] = [a, b].map((name) => regionOf(table, name).sort((p, q) => p - q));
    return pairwise(first, second, (p, q) => p === q);
  };
  const isSame = (a: unknown, b: unknown): boolean => {
    if (typeof a === "number" && typeof b === "number") return Math.abs(a - b) <= ROUNDING * Math.abs(a);
    if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
    if (Array.isArray(a) || ArrayBuffer.isView(a)) return pairwise(a as unknown[], b as unknown[], isSame);
    if (isName(a) && isName(b) && Array.isArray(a.within) && "writer" in a) return isSameName(a, b);
    return pairwise(Object.values(a), Object.values(b), isSame);
  };
  const [before, after] = [old, made].map(({ operations }) => operations.filter((each) => !isRecordOfCall(each)));
  // A drawing that touches nothing is the same drawing, in whatever order its cells are listed.
  const touchesNothing = [...before, ...after].every((each) => namesIn(each).length === 0);
  return touchesNothing ? before.length === after.length : pairwise(before, after, isSame);
}

function pairwise<T>(a: ArrayLike<T>, b: ArrayLike<T>, isSame: (a: T, b: T) => boolean): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!isSame(a[i], b[i])) return false;
  return true;
}
