// The cells behind the ids that callers pass, or a refusal that says what is wrong with an id.
import { refuse } from "../errors.js";
import type { Ids } from "../table/ids.js";
import type { Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import type { CellId } from "../types.js";

/** A caller's value, short and on one line, for a message. */
export const quoted = (value: unknown): string =>
  typeof value === "string" ? JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value) : typeof value;

/** The live cells that an id stands for: at least one. */
export function someCells(ids: Ids, id: CellId): Cell[] {
  const cells = ids.resolve(id);
  if (cells.length) return cells;
  if (ids.pieces(id).length) refuse("removed-cell", `The cell ${quoted(id)} has been removed.`);
  refuse("unknown-cell", `There is no cell ${quoted(id)}.`);
}

/** The one live cell that an id stands for. */
export function oneCell(ids: Ids, id: CellId): Cell {
  const added = ids.liveAddedCell(id);
  if (added !== NONE) return added;
  const cells = someCells(ids, id);
  if (cells.length > 1)
    refuse("several-cells", `The cell ${quoted(id)} has become ${cells.length} cells; resolve() lists them.`);
  return cells[0];
}

/** A list of ids as an array. A lone string is refused, as it would be read letter by letter. */
export function idList(list: Iterable<CellId>): CellId[] {
  if (typeof list !== "object" || typeof list?.[Symbol.iterator] !== "function")
    refuse("invalid-argument", `Expected a list of cell ids, but got ${quoted(list)}.`);
  return [...list];
}
