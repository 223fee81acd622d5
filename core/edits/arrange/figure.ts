// Cells in a private table, which the arrangement may part freely: a tool, or a copy of the cells near one.
import type { Attributes } from "../../base/types.js";
import { Cells, Rare } from "../../fold/table/cells.js";
import { cellOf, signedLike, type Cell } from "../../fold/table/incidence.js";
import { NONE } from "../../fold/table/pool.js";
import { ascending, closure, contactsOf } from "../../fold/table/walk.js";

export class Figure {
  readonly table: Cells;
  /** For a copied cell, its row in the table that it came from. Copies are the first rows. */
  readonly originals: Cell[] = [];
  private readonly copies: Map<Cell, Cell> = new Map();
  private readonly attributes = new Map<Cell, Attributes>();

  constructor(dimension: number) {
    this.table = new Cells(dimension);
  }

  /** Copies of live cells, with all that bounds them or touches them from within. */
  static of(source: Cells, cells: readonly Cell[], attributesOf?: (cell: Cell) => Attributes | undefined): Figure {
    const figure = new Figure(source.dimension);
    const { table, copies, originals } = figure;
    const contacts = new Map<Cell, Cell[]>();
    for (let pending = cells; pending.length;) {
      const fresh = ascending(closure(source, pending)).filter((cell) => !copies.has(cell));
      const touching: Cell[] = [];
      table.rows.reserve(fresh.length);
      for (const cell of fresh) {
        const dim = source.dim(cell);
        const { data, stride } = source.places;
        const copy = dim
          ? table.make(
              dim,
              source.boundary(cell).map((term) => signedLike(copies.get(cellOf(term))!, term)),
            )
          : table.makeVertex(
              table.places.add(data, source.place(cell) * stride, source.places.magnitude(source.place(cell))),
            );
        copies.set(cell, copy);
        originals.push(cell);
        if (attributesOf) figure.addAttributes(copy, attributesOf(cell));
        if (source.getRare(cell, Rare.contacts) === NONE) continue;
        contacts.set(
          copy,
          contactsOf(source, cell).filter((contact) => source.isLive(contact)),
        );
        for (const contact of contacts.get(copy)!) touching.push(contact);
      }
      pending = touching;
    }
    for (const [copy, list] of contacts)
      for (const contact of list) table.addToList(copy, Rare.contacts, copies.get(contact)!);
    return figure;
  }

  /** Another figure like the given cells of this one, with their attributes. */
  extract(cells: readonly Cell[]): Figure {
    return Figure.of(this.table, cells, (cell) => this.attributesOf(cell));
  }

  copyOf(original: Cell): Cell {
    return this.copies.get(original)!;
  }

  /** The cells that have not been parted, lowest dimension first. */
  cells(): Cell[] {
    const { table } = this;
    const levels = table.liveCounts.map((): Cell[] => []);
    for (let cell = 0; cell < table.size; cell++) if (table.isLive(cell)) levels[table.dim(cell)].push(cell);
    return ascending(levels);
  }

  /** The cells that bound no other. */
  tops(): Cell[] {
    return this.cells().filter((cell) => this.table.firstCoface(cell) === NONE);
  }

  /** The cell that this one was first cut from, or itself. */
  rootOf(cell: Cell): Cell {
    while (this.table.parent(cell) !== NONE) cell = this.table.parent(cell);
    return cell;
  }

  /** Pieces have the attributes of their whole. */
  attributesOf(cell: Cell): Attributes | undefined {
    const { table, attributes } = this;
    for (let whole = cell; whole !== NONE && table.dim(whole) === table.dim(cell); whole = table.parent(whole))
      if (attributes.has(whole)) return attributes.get(whole);
    return undefined;
  }

  /** Of two values for one key, the later stays. */
  addAttributes(cell: Cell, added: Attributes | undefined): void {
    if (!added) return;
    const present = this.attributesOf(cell);
    this.attributes.set(cell, present ? { ...present, ...added } : added);
  }
}
