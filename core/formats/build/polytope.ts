import type { Report } from "../report.js";
import type { Faces } from "./faces.js";
import { indexOf, Level } from "./level.js";
import { PatchFinder } from "./patches.js";

/** The levels above the faces: the cells that a polytope file lists, with signs found for them, and the top cell. */
export function polytopeLevels(cellLists: number[][][], faces: Faces, edgeCount: number, report: Report): Level[] {
  const levels: Level[] = [];
  let below: Level = faces;
  let finder = new PatchFinder(faces, edgeCount);
  let fromFile: ArrayLike<number> = faces.fromFile.map(indexOf);
  for (const [k, lists] of cellLists.entries()) {
    const level = new Level();
    fromFile = lists.map((list, listed) => {
      const facets = new Set(list.map((facet) => fromFile[facet]));
      facets.delete(-1);
      const patches = finder.patchesOf([...facets]);
      // Nothing in the file says which of several shells is a cavity.
      if (patches.length === 1 && patches[0].closed) return level.add(patches[0].cells);
      report.tally(
        `${k + 3}-cells dropped because their facets are not one closed, two-sided shell`,
        `cell ${listed + 1}`,
      );
      return -1;
    });
    finder = new PatchFinder(level, below.count);
    levels.push((below = level));
  }
  const top = new Level();
  const patches = finder.patchesOf(Array.from({ length: below.count }, (_, cell) => cell));
  for (const { cells, closed } of patches) if (closed) top.add(cells);
  if (top.count < patches.length)
    report.warn(
      `Some ${levels.length + 2}-cells do not close around one body, and bound no ${levels.length + 3}-cell.`,
    );
  return [...levels, top];
}
