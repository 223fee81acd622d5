import type { Sign } from "../../base/types.js";
import {
  COFACES,
  DIM,
  FACETS,
  LINK,
  LIVE,
  NEXT_COFACE,
  NEXT_FACET,
  OWNER,
  PREVIOUS_COFACE,
  ROW,
  STATE,
  TERM,
} from "./layout.js";
import { Journal, NONE, Pool } from "./pool.js";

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

/**
 * Which cell bounds which. A link says that a term is in its owner's boundary. It is threaded on two lists, the owner's
 * facets and the facet's cofaces, so that replacing a cell costs the same however large its neighbours are.
 */
export class Incidence {
  readonly journal = new Journal();
  readonly rows = new Pool(ROW, this.journal);
  readonly links = new Pool(LINK, this.journal);

  /** The number of rows: live, removed and split cells alike. */
  get size(): number {
    return this.rows.count;
  }

  dim(cell: Cell): number {
    return this.rows.data[cell * ROW + STATE] & DIM;
  }

  is(cell: Cell, bit: number): boolean {
    return (this.rows.data[cell * ROW + STATE] & bit) !== 0;
  }

  /** Whether the cell is part of today's complex: not split, absorbed or removed. */
  isLive(cell: Cell): boolean {
    return (this.rows.data[cell * ROW + STATE] & LIVE) !== 0;
  }

  /** The first link of the boundary of a cell that is no vertex; `nextFacet` gives the others, then `NONE`. */
  firstFacet(cell: Cell): number {
    return this.rows.data[cell * ROW + FACETS];
  }

  nextFacet(link: number): number {
    return this.links.data[link * LINK + NEXT_FACET];
  }

  /** The first link that has this cell as its facet. Owners are never split cells, but may be removed or absorbed. */
  firstCoface(cell: Cell): number {
    return this.rows.data[cell * ROW + COFACES];
  }

  nextCoface(link: number): number {
    return this.links.data[link * LINK + NEXT_COFACE];
  }

  term(link: number): Term {
    return this.links.data[link * LINK + TERM];
  }

  owner(link: number): Cell {
    return this.links.data[link * LINK + OWNER];
  }

  boundary(cell: Cell): Term[] {
    if (this.dim(cell) === 0) return [];
    let length = 0;
    for (let link = this.firstFacet(cell); link !== NONE; link = this.nextFacet(link)) length++;
    const chain = new Array<Term>(length);
    for (let i = 0, link = this.firstFacet(cell); i < length; i++, link = this.nextFacet(link))
      chain[i] = this.term(link);
    return chain;
  }

  facets(cell: Cell): Cell[] {
    return this.boundary(cell).map(cellOf);
  }

  /** The cells that this one bounds, live or not, each with the sign that it has there. */
  coboundary(cell: Cell): Term[] {
    const chain: Term[] = [];
    for (let link = this.firstCoface(cell); link !== NONE; link = this.nextCoface(link))
      chain.push(signedLike(this.owner(link), this.term(link)));
    return chain;
  }

  liveCofaces(cell: Cell): Cell[] {
    const cofaces: Cell[] = [];
    for (let link = this.firstCoface(cell); link !== NONE; link = this.nextCoface(link))
      if (this.isLive(this.owner(link))) cofaces.push(this.owner(link));
    return cofaces;
  }

  boundsLiveCell(cell: Cell): boolean {
    for (let link = this.firstCoface(cell); link !== NONE; link = this.nextCoface(link))
      if (this.isLive(this.owner(link))) return true;
    return false;
  }

  /** Puts the pieces, oriented like the cell, wherever the cell was. The cell keeps its last boundary, but bounds nothing. */
  replace(cell: Cell, pieces: readonly Cell[]): void {
    const { links } = this;
    for (let link = this.firstFacet(cell); link !== NONE; link = this.nextFacet(link)) this.unthread(link);
    while (this.firstCoface(cell) !== NONE) {
      const link = this.firstCoface(cell);
      const old = this.term(link);
      this.retarget(link, signedLike(pieces[0], old));
      let next = this.nextFacet(link);
      for (let i = pieces.length - 1; i > 0; i--) next = this.link(this.owner(link), signedLike(pieces[i], old), next);
      links.set(link, NEXT_FACET, next);
    }
  }

  /** Makes a link point at another facet. */
  retarget(link: number, term: Term): void {
    this.unthread(link);
    this.links.set(link, TERM, term);
    this.thread(link);
  }

  /** Takes facets out of a boundary that keeps at least one. */
  dropFacets(cell: Cell, dropped: (facet: Cell) => boolean): void {
    let kept = NONE;
    for (let link = this.firstFacet(cell); link !== NONE; link = this.nextFacet(link)) {
      if (!dropped(cellOf(this.term(link)))) {
        kept = link;
        continue;
      }
      this.unthread(link);
      if (kept === NONE) this.rows.set(cell, FACETS, this.nextFacet(link));
      else this.links.set(kept, NEXT_FACET, this.nextFacet(link));
    }
  }

  protected link(owner: Cell, term: Term, next: number): number {
    const link = this.links.allocate();
    const { data } = this.links;
    data[link * LINK + TERM] = term;
    data[link * LINK + OWNER] = owner;
    data[link * LINK + NEXT_FACET] = next;
    data[link * LINK + PREVIOUS_COFACE] = NONE;
    this.thread(link);
    return link;
  }

  private thread(link: number): void {
    const facet = cellOf(this.term(link));
    const first = this.firstCoface(facet);
    this.links.set(link, NEXT_COFACE, first);
    if (first !== NONE) this.links.set(first, PREVIOUS_COFACE, link);
    this.rows.set(facet, COFACES, link);
  }

  // The first link's PREVIOUS_COFACE is never read, which saves a write and its journal entry.
  private unthread(link: number): void {
    const facet = cellOf(this.term(link));
    const next = this.nextCoface(link);
    if (this.firstCoface(facet) === link) return this.rows.set(facet, COFACES, next);
    const previous = this.links.get(link, PREVIOUS_COFACE);
    this.links.set(previous, NEXT_COFACE, next);
    if (next !== NONE) this.links.set(next, PREVIOUS_COFACE, previous);
  }
}
