import { indexOf, type Level, signOf } from "./level.js";

/** Cells that hang together across ridges which exactly two of them use, signed so that they agree there. */
export interface Patch {
  cells: number[];
  /** False for a one-sided surface, whose signs cannot all agree. */
  orientable: boolean;
  /** Whether the signed cells have no boundary. */
  closed: boolean;
}

/** Sorts cells of one level into patches, at a cost that depends only on the cells asked about. */
export class PatchFinder {
  // All four are zero between calls.
  private readonly uses: Int32Array;
  /** For each ridge, the XOR of its users, each signed as it uses the ridge. With two users, one gives the other. */
  private readonly users: Int32Array;
  private readonly net: Int32Array;
  /** 1 for a cell that keeps its sign, 2 for one that is turned over. */
  private readonly turned: Uint8Array;

  constructor(
    private readonly level: Level,
    ridgeCount: number,
  ) {
    this.uses = new Int32Array(ridgeCount);
    this.users = new Int32Array(ridgeCount);
    this.net = new Int32Array(ridgeCount);
    this.turned = new Uint8Array(level.count);
  }

  patchesOf(cells: readonly number[]): Patch[] {
    const { uses, users, turned } = this;
    const { starts, facets } = this.level;
    for (const cell of cells)
      for (let k = starts[cell]; k < starts[cell + 1]; k++) {
        uses[indexOf(facets[k])]++;
        users[indexOf(facets[k])] ^= (2 * cell) ^ (facets[k] & 1);
      }
    const patches: Patch[] = [];
    for (const cell of cells) if (!turned[cell]) patches.push(this.flood(cell));
    for (const cell of cells) {
      turned[cell] = 0;
      for (let k = starts[cell]; k < starts[cell + 1]; k++) uses[indexOf(facets[k])] = users[indexOf(facets[k])] = 0;
    }
    return patches;
  }

  /** The ridges of these patches that not exactly two of the cells use, each with how many do. */
  usesAtRims(cells: readonly number[], patches: Patch[]): Map<number, number> {
    const { uses } = this;
    const signed = cells.map((cell) => 2 * cell);
    const rims = new Map<number, number>();
    this.eachRidge(signed, (ridge) => uses[indexOf(ridge)]++);
    for (const patch of patches)
      this.eachRidge(
        patch.cells,
        (ridge) => uses[indexOf(ridge)] === 2 || rims.set(indexOf(ridge), uses[indexOf(ridge)]),
      );
    this.eachRidge(signed, (ridge) => (uses[indexOf(ridge)] = 0));
    return rims;
  }

  /** Whether these signed cells have no boundary. */
  private closes(cells: readonly number[]): boolean {
    const { net } = this;
    let closed = true;
    this.eachRidge(cells, (ridge, cell) => (net[indexOf(ridge)] += signOf(ridge ^ cell)));
    this.eachRidge(cells, (ridge) => {
      closed &&= net[indexOf(ridge)] === 0;
      net[indexOf(ridge)] = 0;
    });
    return closed;
  }

  private flood(seed: number): Patch {
    const { uses, users, turned } = this;
    const cells = [2 * seed];
    turned[seed] = 1;
    let [orientable, hasRim] = [true, false];
    this.eachRidge(cells, (ridge, cell) => {
      if (uses[indexOf(ridge)] !== 2) return void (hasRim = true);
      // Two cells agree when they use their ridge with opposite signs.
      const neighbor = users[indexOf(ridge)] ^ cell ^ 1;
      const state = 1 + (neighbor & 1);
      if (turned[indexOf(neighbor)]) orientable &&= turned[indexOf(neighbor)] === state;
      else {
        turned[indexOf(neighbor)] = state;
        cells.push(neighbor);
      }
    });
    return { cells, orientable, closed: orientable && (!hasRim || this.closes(cells)) };
  }

  /** Also reaches the cells that `visit` appends. */
  private eachRidge(cells: readonly number[], visit: (ridge: number, cell: number) => void): void {
    const { starts, facets } = this.level;
    for (let i = 0; i < cells.length; i++) {
      const cell = indexOf(cells[i]);
      for (let k = starts[cell]; k < starts[cell + 1]; k++) visit(facets[k], cells[i]);
    }
  }
}
