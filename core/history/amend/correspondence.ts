// Which of the cells that a step makes now correspond to those that it made before.
//
// Mostly the step makes the same structure again, cell for cell. Where it does not, as when a cut has moved past a corner,
// the pairs grow outwards from what is certain. The older cells are known by their names, and two cells that stand in the
// same relation to a pair are likely to be a pair too. This looks only at cells, so it serves every kind of edit.
import { addTo } from "../../base/collections.js";
import type { Cell } from "../../fold/table/incidence.js";
import { NONE } from "../../fold/table/pool.js";
import { distance } from "../../geometry/vectors.js";
import type { Footprint, Made } from "./footprint.js";

/** The state after the step was made again. */
export interface Present {
  readonly footprint: Footprint;
  /** Any unsplit cell of the present table. */
  describe(cell: Cell): Made;
  /** What has become of a cell that was older than the step, in every dimension. */
  regionOf(old: Cell): readonly Cell[];
}

/** Evidence that fits more pairs than this says too little to be worth the time. */
const MAX_PAIRS = 1024;
/** Sums of weights that differ by less are a tie. */
const TIE = 1e-9;

/** For each old cell that has any, its counterparts. */
export const correspond = (old: Footprint, present: Present): Map<Cell, Cell[]> =>
  inOrder(old, present) ?? new Matching(old, present).run();

const sidesAgree = (a: Made, b: Made): boolean => a.side === undefined || b.side === undefined || a.side === b.side;

function inOrder(old: Footprint, present: Present): Map<Cell, Cell[]> | undefined {
  if (old.size !== present.footprint.size) return undefined;
  const cells = [...present.footprint.keys()];
  const images = new Map([...old.keys()].map((cell, i) => [cell, [cells[i]]]));
  for (const [cell, was] of old) {
    const [image] = images.get(cell)!;
    const now = present.footprint.get(image)!;
    const facets = new Set(now.facets);
    const isSame =
      was.dim === now.dim &&
      sidesAgree(was, now) &&
      (was.origin === NONE ? now.origin === NONE : present.regionOf(was.origin).includes(image)) &&
      was.facets.length === facets.size &&
      was.facets.every((facet) => (images.get(facet) ?? present.regionOf(facet)).some((each) => facets.has(each)));
    if (!isSame) return undefined;
  }
  return images;
}

class Matching {
  private readonly images = new Map<Cell, Cell[]>();
  /** The present cells that are the image of an old one, made by the step or older. */
  private readonly taken = new Set<Cell>();
  /** By present cell that is not taken: the evidence for each old cell. */
  private readonly votes = new Map<Cell, Map<Cell, number>>();

  constructor(
    private readonly old: Footprint,
    private readonly present: Present,
  ) {}

  run(): Map<Cell, Cell[]> {
    this.voteFromOlderCells();
    this.voteFromPositions();
    while (this.pairBest(false) || this.pairBest(true) || this.attachSpare() || this.pairUnrelated());
    return this.images;
  }

  private voteFromOlderCells(): void {
    const { old, present } = this;
    const [asFacet, asCoface, asOrigin] = [1, 2, 3].map(() => new Map<Cell, Cell[]>());
    for (const [cell, { facets, cofaces, origin }] of old) {
      for (const facet of facets) if (!old.has(facet)) addTo(asFacet, facet, cell);
      for (const coface of cofaces) if (!old.has(coface)) addTo(asCoface, coface, cell);
      if (origin !== NONE) addTo(asOrigin, origin, cell);
    }
    const imagesOf = (older: Cell, dim: number): Cell[] =>
      present.regionOf(older).filter((cell) => present.describe(cell).dim === dim);
    const ballots: [Cell[], readonly Cell[]][] = [];
    for (const [users, step, relation] of [
      [asFacet, -1, "cofaces"],
      [asCoface, 1, "facets"],
    ] as const)
      for (const [older, cells] of users)
        for (const image of imagesOf(older, old.get(cells[0])!.dim + step)) {
          this.taken.add(image);
          ballots.push([cells, present.describe(image)[relation].filter((cell) => this.isNewOrReused(cell, cells))]);
        }
    for (const [cells, candidates] of ballots) this.vote(cells, candidates);
    for (const [origin, cells] of asOrigin) this.vote(cells, present.regionOf(origin));
  }

  /** An older cell beside a known one is only a candidate for a piece that is no longer cut off. */
  private isNewOrReused(cell: Cell, olds: readonly Cell[]): boolean {
    return this.present.footprint.has(cell) || olds.some((each) => this.old.get(each)!.isPiece);
  }

  private voteFromPositions(): void {
    const vertexAt = new Map<string, Cell>();
    for (const [cell, { dim, centre }] of this.present.footprint) if (dim === 0) vertexAt.set(centre.join(), cell);
    for (const [cell, { dim, centre }] of this.old) {
      const same = dim === 0 ? vertexAt.get(centre.join()) : undefined;
      if (same !== undefined) this.vote([cell], [same]);
    }
  }

  /** One piece of evidence that some of the old cells go with some of the present ones. Its weight is shared out. */
  private vote(olds: readonly Cell[], presents: readonly Cell[]): void {
    if (olds.length * presents.length > MAX_PAIRS) return;
    for (const cell of presents) {
      if (this.taken.has(cell)) continue;
      const rivals = olds.filter((each) => this.mayPair(each, cell));
      for (const rival of rivals) {
        const evidence = this.votes.get(cell) ?? new Map<Cell, number>();
        this.votes.set(cell, evidence.set(rival, (evidence.get(rival) ?? 0) + 1 / rivals.length));
      }
    }
  }

  /** A piece stays a piece of the same cell. A wall may move to another, as a cut's end does past a corner. */
  private mayPair(old: Cell, cell: Cell): boolean {
    const [was, now] = [this.old.get(old), this.present.describe(cell)];
    if (!was || was.dim !== now.dim || !sidesAgree(was, now)) return false;
    if (was.isPiece) return this.present.regionOf(was.origin).includes(cell);
    // A cell that the step had to add may be there already now, or be cut from one that is.
    return was.origin === NONE || !now.isPiece || now.side !== undefined;
  }

  private pair(old: Cell, cell: Cell): void {
    addTo(this.images, old, cell);
    this.taken.add(cell);
    this.votes.delete(cell);
    const [was, now] = [this.old.get(old)!, this.present.describe(cell)];
    this.vote(was.facets, now.facets);
    this.vote(
      was.cofaces,
      now.cofaces.filter((coface) =>
        this.isNewOrReused(
          coface,
          was.cofaces.filter((each) => this.old.has(each)),
        ),
      ),
    );
  }

  /** Pairs free cells that are each other's best. Ties stay open, unless `byDistance` lets the nearest of the highest win. */
  private pairBest(byDistance: boolean): boolean {
    let pairs = [...this.votes].flatMap(([cell, evidence]) =>
      [...evidence].flatMap(([old, weight]) => (this.images.has(old) ? [] : { old, cell, weight })),
    );
    if (byDistance) {
      const top = pairs.reduce((most, { old }) => Math.max(most, this.old.get(old)!.dim), 0);
      pairs = pairs.filter(({ old }) => this.old.get(old)!.dim === top);
    }
    const gap = ({ old, cell }: (typeof pairs)[number]): number =>
      distance(this.old.get(old)!.centre, this.present.describe(cell).centre);
    pairs.sort((a, b) =>
      Math.abs(a.weight - b.weight) > TIE ? b.weight - a.weight : byDistance ? gap(a) - gap(b) : 0,
    );
    // For each old and each present cell: its best pair, and whether another is as good.
    const [ofOld, ofPresent] = [1, 2].map(() => new Map<Cell, { weight: number; pair: object | undefined }>());
    const enter = (bests: typeof ofOld, cell: Cell, pair: (typeof pairs)[number]): void => {
      const best = bests.get(cell);
      if (!best) bests.set(cell, { weight: pair.weight, pair });
      else if (!byDistance && best.weight - pair.weight <= TIE) best.pair = undefined;
    };
    for (const pair of pairs) {
      enter(ofOld, pair.old, pair);
      enter(ofPresent, pair.cell, pair);
    }
    const mutual = pairs.filter(
      (pair) => ofOld.get(pair.old)!.pair === pair && ofPresent.get(pair.cell)!.pair === pair,
    );
    for (const { old, cell } of mutual) this.pair(old, cell);
    return mutual.length > 0;
  }

  /** An old cell may have become several: a side of a cut that has fallen apart, or the sweep of a base that has. */
  private attachSpare(): boolean {
    const spare = [...this.votes].flatMap(([cell, evidence]) => {
      if (!this.present.footprint.has(cell)) return [];
      const [[old, weight]] = [...evidence].sort((a, b) => b[1] - a[1]);
      return this.old.get(old)!.isPiece || weight >= 1 - TIE ? { old, cell } : [];
    });
    for (const { old, cell } of spare) this.pair(old, cell);
    return spare.length > 0;
  }

  /** Drawings that touch nothing older go together in the order in which they were made. */
  private pairUnrelated(): boolean {
    const isOutermost = (footprint: Footprint, { origin, cofaces }: Made): boolean =>
      origin === NONE && !cofaces.some((coface) => footprint.has(coface));
    const { old, present } = this;
    const free = new Map<number, Cell[]>();
    for (const [cell, made] of [...present.footprint].reverse())
      if (!this.taken.has(cell) && isOutermost(present.footprint, made)) addTo(free, made.dim, cell);
    const size = this.images.size;
    for (const [cell, made] of old) {
      const other = !this.images.has(cell) && isOutermost(old, made) ? free.get(made.dim)?.pop() : undefined;
      if (other !== undefined) this.pair(cell, other);
    }
    return this.images.size > size;
  }
}
