import { boxAround, indexBoxes, turn } from "../build/boxes.js";

/** Positions without the repeated first one. */
export type Ring = number[][];

export function ringArea(ring: Ring): number {
  let sum = 0;
  for (let k = 2; k < ring.length; k++) sum += turn(ring[0], ring[k - 1], ring[k]);
  return sum / 2;
}

/** Looks for the flaws of a map's polygon: rings that cross, and holes that are not in the outline. */
export class PolygonCheck {
  private readonly sides: Ring[];
  private readonly search;

  constructor(private readonly rings: Ring[]) {
    this.sides = rings.flatMap((ring) => ring.map((point, k) => [ring.at(k - 1)!, point]));
    this.search = indexBoxes(this.sides.length, (k) => boxAround(this.sides[k]));
  }

  /** Only a warning hangs on this, so it gives up on a ring so spiky that all sides would have to be compared. */
  crosses(): boolean {
    let budget = 200 * this.sides.length;
    const separates = ([a, b]: Ring, [c, d]: Ring) => Math.sign(turn(a, b, c)) * Math.sign(turn(a, b, d)) < 0;
    for (const [index, side] of this.sides.entries()) {
      const near = this.search(boxAround(side));
      if (near.some((k) => k > index && separates(side, this.sides[k]) && separates(this.sides[k], side))) return true;
      if ((budget -= near.length) < 0) break;
    }
    return false;
  }

  /** A hole may touch the outline, so most of a few of its sides' middles decide. */
  outlineHolds(hole: Ring): boolean {
    const votes = [0, 1, 2, 3, 4].map((fifth) => {
      const k = Math.floor((fifth * hole.length) / 5);
      const [from, to] = [hole.at(k - 1)!, hole[k]];
      // A hole runs clockwise, so its inside is on the right.
      const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
      return this.holds([from[0] + dx / 2 + dy / 1e4, from[1] + dy / 2 - dx / 1e4]);
    });
    return votes.filter(Boolean).length > 2;
  }

  private holds(point: number[]): boolean {
    let inside = false;
    for (const k of this.search([point[0], point[1], Infinity, point[1]])) {
      const [a, b] = this.sides[k];
      if (k >= this.rings[0].length || a[1] > point[1] === b[1] > point[1]) continue;
      if (turn(a, b, point) > 0 === b[1] > a[1]) inside = !inside;
    }
    return inside;
  }
}
