import { cellOf, Incidence, type Cell, type Chain } from "./incidence.js";
import { Labels } from "./labels.js";
import {
  ABSORBED,
  CHILD,
  DIM,
  FACETS,
  JOINED,
  LABELS,
  LIVE,
  PARENT,
  RARE,
  REMOVAL,
  ROW,
  SIBLING,
  STATE,
  TARGETED,
} from "./layout.js";
import { Places } from "./places.js";
import { NONE, Pool } from "./pool.js";
import { Scratch } from "./scratch.js";

/** What few cells have, kept out of the rows. */
export const Rare = {
  /** Its index among the stored names, if one atom does not name it. */
  name: 0,
  /** A list of the cells that touch its interior without bounding it, such as the corner of a cavity that a section grazes. */
  contacts: 1,
  /** The join or weld that absorbed it. */
  absorber: 2,
  /** The cell that stands in its place since. The walls inside a join have none. */
  whole: 3,
  /** A list of the cells that it stands for. */
  parts: 4,
  /** The last weld that made it stand for another cell. */
  welder: 5,
} as const;
type RareField = (typeof Rare)[keyof typeof Rare];

/** In place of a removal's operation: the cell was never meant to live on its own. */
export const DEPENDENT = -2;

const NO_FACETS: Chain = [];
const NO_CELLS: readonly Cell[] = [];

/** Cells with their lineage, positions, attributes and liveness. */
export class Cells extends Incidence {
  readonly rare = new Pool(6, this.journal);
  readonly lists = new Pool(2);
  readonly labels = new Labels();
  readonly places: Places;
  /** Live cells by dimension. */
  liveCounts: number[];
  /** For one walk at a time, which calls no other while it runs. */
  readonly scratch = new Scratch(this.rows);
  /** A second map, for marks that must outlast such walks. */
  readonly marks = new Scratch(this.rows);

  constructor(readonly dimension: number) {
    super();
    this.places = new Places(dimension);
    this.liveCounts = new Array<number>(dimension + 1).fill(0);
  }

  /** A new cell. Inside a `parent` it is as live or removed as that, and has its attributes if it has its dimension. */
  make(dim: number, chain: Chain, parent: Cell = NONE, bits = 0): Cell {
    const cell = this.rows.add();
    const { data } = this.rows;
    const live = parent === NONE || this.isLive(parent);
    data[cell * ROW + STATE] = dim | bits | (live ? LIVE : 0);
    if (live) this.liveCounts[dim]++;
    if (parent !== NONE) {
      data[cell * ROW + STATE] |= data[parent * ROW + STATE] & (JOINED | TARGETED);
      data[cell * ROW + PARENT] = parent;
      data[cell * ROW + SIBLING] = this.firstChild(parent);
      data[cell * ROW + REMOVAL] = this.removal(parent);
      if (dim === this.dim(parent)) data[cell * ROW + LABELS] = this.labelsOf(parent);
      this.rows.set(parent, CHILD, cell);
    }
    let first = NONE;
    for (let i = chain.length - 1; i >= 0; i--) {
      first = this.link(cell, chain[i], first);
      if (live && !this.isLive(cellOf(chain[i]))) this.revive(cellOf(chain[i]));
    }
    data[cell * ROW + FACETS] = first;
    return cell;
  }

  makeVertex(place: number, parent: Cell = NONE, bits = 0): Cell {
    const vertex = this.make(0, NO_FACETS, parent, bits);
    this.rows.data[vertex * ROW + FACETS] = place;
    return vertex;
  }

  /** A row that is no cell, and that no name resolves to. It keeps the ordinals of the cells after it. */
  makeVoid(): void {
    this.rows.set(this.rows.add(), STATE, DIM);
  }

  override replace(cell: Cell, pieces: readonly Cell[]): void {
    super.replace(cell, pieces);
    this.setLive(cell, false);
  }

  absorb(cell: Cell, operation: number, whole: Cell): void {
    this.setLive(cell, false);
    this.rows.set(cell, STATE, this.rows.get(cell, STATE) | ABSORBED);
    this.setRare(cell, Rare.absorber, operation);
    if (whole === NONE) return;
    this.setRare(cell, Rare.whole, whole);
    this.addToList(whole, Rare.parts, cell);
  }

  /** The cell that this one was cut from, or `NONE`. A parent's row comes before its children's. */
  parent(cell: Cell): Cell {
    return this.rows.data[cell * ROW + PARENT];
  }

  firstChild(cell: Cell): Cell {
    return this.rows.data[cell * ROW + CHILD];
  }

  nextSibling(cell: Cell): Cell {
    return this.rows.data[cell * ROW + SIBLING];
  }

  /** The vertex's index in `places`. */
  place(vertex: Cell): number {
    return this.rows.data[vertex * ROW + FACETS];
  }

  position(vertex: Cell): number[] {
    return this.places.point(this.place(vertex));
  }

  moveTo(vertex: Cell, point: readonly number[], operation: number): void {
    this.rows.set(vertex, FACETS, this.places.addMoved(point, this.place(vertex), operation));
  }

  /** The cell's list in `labels`. */
  labelsOf(cell: Cell): number {
    return this.rows.data[cell * ROW + LABELS];
  }

  setLabels(cell: Cell, list: number): void {
    this.rows.set(cell, LABELS, list);
  }

  /** The operation that flagged the cell as removed, or `NONE`. A flagged cell lives on while it bounds a live one. */
  removal(cell: Cell): number {
    return this.rows.data[cell * ROW + REMOVAL];
  }

  setRemoval(cell: Cell, operation: number, targeted = false): void {
    if (targeted !== this.is(cell, TARGETED)) this.rows.set(cell, STATE, this.rows.get(cell, STATE) ^ TARGETED);
    this.rows.set(cell, REMOVAL, operation);
  }

  /** Brings an unsplit cell's liveness up to date with its flag and its cofaces, which must be up to date already. */
  settle(cell: Cell): void {
    this.setLive(cell, !this.is(cell, ABSORBED) && (this.removal(cell) === NONE || this.boundsLiveCell(cell)));
  }

  setLive(cell: Cell, live: boolean): void {
    const state = this.rows.get(cell, STATE);
    if (live === ((state & LIVE) !== 0)) return;
    this.rows.set(cell, STATE, state ^ LIVE);
    this.liveCounts[state & DIM] += live ? 1 : -1;
  }

  getRare(cell: Cell, field: RareField): number {
    const record = this.rows.data[cell * ROW + RARE];
    return record === NONE ? NONE : this.rare.get(record, field);
  }

  setRare(cell: Cell, field: RareField, value: number): void {
    if (this.rows.get(cell, RARE) === NONE) this.rows.set(cell, RARE, this.rare.add());
    this.rare.set(this.rows.get(cell, RARE), field, value);
  }

  list(cell: Cell, field: RareField): readonly Cell[] {
    let node = this.getRare(cell, field);
    if (node === NONE) return NO_CELLS;
    const members: Cell[] = [];
    for (; node !== NONE; node = this.lists.get(node, 1)) members.push(this.lists.get(node, 0));
    return members.reverse();
  }

  addToList(cell: Cell, field: RareField, member: Cell): void {
    const node = this.lists.add();
    this.lists.set(node, 0, member);
    this.lists.set(node, 1, this.getRare(cell, field));
    this.setRare(cell, field, node);
  }

  private revive(cell: Cell): void {
    this.setLive(cell, true);
    for (const facet of this.facets(cell)) if (!this.isLive(facet)) this.revive(facet);
  }
}
