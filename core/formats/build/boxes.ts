import Flatbush from "flatbush";

/** Least x, least y, greatest x, greatest y. */
export type Box = [number, number, number, number];

/** Gives the indices of the boxes that meet a box. */
export type BoxSearch = (box: Box) => number[];

export function indexBoxes(count: number, boxOf: (index: number) => Box): BoxSearch {
  // A tree for each of 50,000 parcels would cost more than it saves.
  if (count <= 16) {
    const boxes = Array.from({ length: count }, (_, index) => boxOf(index));
    return (box) => {
      const found: number[] = [];
      boxes.forEach((other, index) => {
        if (other[0] <= box[2] && other[1] <= box[3] && other[2] >= box[0] && other[3] >= box[1]) found.push(index);
      });
      return found;
    };
  }
  const tree = new Flatbush(count);
  for (let index = 0; index < count; index++) tree.add(...boxOf(index));
  tree.finish();
  return (box) => tree.search(...box);
}

export function boxAround(points: Iterable<readonly number[]>): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of points) {
    box[0] = Math.min(box[0], point[0]);
    box[1] = Math.min(box[1], point[1]);
    box[2] = Math.max(box[2], point[0]);
    box[3] = Math.max(box[3], point[1]);
  }
  return box;
}

/** Twice the area of the triangle, positive if it runs anticlockwise. Only x and y count. */
export const turn = (a: readonly number[], b: readonly number[], c: readonly number[]): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
