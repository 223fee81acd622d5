// Cells, and cells with signs, as numbers.
import type { Sign } from "../../base/types.js";

/**
 * A number of one kind. Any plain number can be taken for it, since pools and loops give plain ones; but the compiler refuses
 * a number of another kind, such as a term where a cell is wanted.
 */
export type NumberOf<Kind extends string> = number & { readonly numberOf?: Kind };

/** A cell's row in the table. Rows are reused after a rewind: only names outlive an edit. */
export type Cell = NumberOf<"cell">;
/** A cell and a sign in one number: twice the cell, plus one if the sign is negative. */
export type Term = NumberOf<"term">;
/** A formal sum of cells of one dimension. */
export type Chain = readonly Term[];

export function termOf(cell: Cell, sign: number): Term {
  return (cell << 1) | (sign < 0 ? 1 : 0);
}

export function cellOf(term: Term): Cell {
  return term >> 1;
}

export function signOf(term: Term): Sign {
  return term & 1 ? -1 : 1;
}

/** The same cell with the other sign. */
export function opposite(term: Term): Term {
  return term ^ 1;
}

/** The cell, with the sign that another term has. */
export function signedLike(cell: Cell, model: Term): Term {
  return (cell << 1) | (model & 1);
}

/** The term, multiplied by the sign of another. */
export function timesSignOf(term: Term, factor: Term): Term {
  return term ^ (factor & 1);
}

export function haveSameSign(a: Term, b: Term): boolean {
  return ((a ^ b) & 1) === 0;
}
