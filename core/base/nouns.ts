const NOUNS = [
  ["vertex", "vertices"],
  ["edge", "edges"],
  ["face", "faces"],
  ["solid", "solids"],
];

/** What people call `count` cells of a dimension: "vertex", "faces", "4-cells". Without a dimension, "cell" or "cells". */
export function cellNoun(dim: number | undefined, count = 1): string {
  const [one, many] = dim === undefined ? ["cell", "cells"] : (NOUNS[dim] ?? [`${dim}-cell`, `${dim}-cells`]);
  return count === 1 ? one : many;
}

/** As in "3 solids" or "an edge", for the labels of the history. */
export function countOf(count: number, dim: number | undefined): string {
  const noun = cellNoun(dim, count);
  if (count !== 1) return `${count} ${noun}`;
  return /^[e8]/.test(noun) ? `an ${noun}` : `a ${noun}`;
}
