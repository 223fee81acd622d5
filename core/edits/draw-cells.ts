import { outsideIndex, outsideOrdinal, type NewCells } from "../fold/coding/new-cells.js";
import type { Cells } from "../fold/table/cells.js";
import { cellOf, signedLike, type Cell } from "../fold/table/incidence.js";
import { ascending, closure, ofDim } from "../fold/table/walk.js";
import { buildOn, namesOf, type Draft } from "./draft.js";

export const UNLABELLED = { attributeSets: [], attributes: [] };

/** Adds cells as a drawing, which shares walls with concurrent ones. `older` are the facets that their terms refer to. */
export function drawCells(draft: Draft, cells: Omit<NewCells, "outside">, older: readonly Cell[]): void {
  const base = ascending(closure(draft.table, older));
  const ordinals = new Map(base.map((cell, i) => [cell, i]));
  const terms = Array.from(cells.terms, (term) =>
    cellOf(term) < 0 ? signedLike(outsideOrdinal(ordinals.get(older[outsideIndex(cellOf(term))])!), term) : term,
  );
  buildOn(draft, older);
  const drawn = { ...cells, terms, outside: namesOf(draft, base) };
  // Lone vertices have no walls to share, and older releases can read them.
  draft.run(
    terms.length ? { kind: "draw", cells: drawn, base: copyOf(draft.table, ordinals) } : { kind: "add", ...drawn },
  );
}

/** Cells that hold all their facets, each with its place among them. */
function copyOf(table: Cells, ordinals: Map<Cell, number>): NewCells {
  const cells = [...ordinals.keys()];
  const boundaries = cells.map((cell) => table.boundary(cell));
  return {
    ...UNLABELLED,
    dims: cells.map((cell) => table.dim(cell)),
    facetCounts: boundaries.map(({ length }) => length),
    terms: boundaries.flat().map((term) => signedLike(ordinals.get(cellOf(term))!, term)),
    coordinates: ofDim(table, cells, 0).flatMap((vertex) => table.position(vertex)),
    outside: [],
  };
}
