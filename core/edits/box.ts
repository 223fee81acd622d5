import { refuse } from "../base/errors.js";
import { negated } from "../fold/math/chains.js";
import { cellOf, termOf, type Cell, type Term } from "../fold/table/incidence.js";
import type { Coords } from "../geometry/vectors.js";
import type { Shapes } from "../queries/shapes.js";
import type { Draft } from "./draft.js";
import { Drawing } from "./drawing.js";
import { commitSharingWalls } from "./walls.js";

/** The box between two opposite corners. */
export function addBox(draft: Draft, shapes: Shapes, a: Coords, b: Coords): Cell {
  const drawing = new Drawing(draft, shapes);
  const [min, max] = [a.map((x, axis) => Math.min(x, b[axis])), a.map((x, axis) => Math.max(x, b[axis]))];
  const tolerance = Math.max(drawing.toleranceAt(min), drawing.toleranceAt(max));
  const flat = min.findIndex((x, axis) => max[axis] - x <= tolerance);
  if (flat >= 0) refuse("degenerate-cell", `The box has no extent along axis ${flat}.`);

  // Bit i of a corner says that it is at the upper end of axis i. A cell is the axes that it spans, and its lowest corner.
  const all = (1 << min.length) - 1;
  const corners = Array.from({ length: all + 1 }, (_, bits) =>
    min.map((x, axis) => (bits & (1 << axis) ? max[axis] : x)),
  );
  const vertices = drawing.vertices(corners);
  const drawn = new Map<number, Term[]>();
  const cellAt = (spanned: number, corner: number): Term[] => {
    const key = spanned * (all + 1) + corner;
    if (!drawn.has(key)) drawn.set(key, draw(spanned, corner));
    return drawn.get(key)!;
  };
  const draw = (spanned: number, corner: number): Term[] => {
    if (!spanned) return [termOf(vertices[corner], 1)];
    const bits = min.map((_, axis) => 1 << axis).filter((bit) => spanned & bit);
    if (bits.length === 1 && spanned !== all) return drawing.path(vertices[corner], vertices[corner | spanned]);
    const boundary = bits.flatMap((bit, rank) => {
      const sides = [...negated(cellAt(spanned ^ bit, corner)), ...cellAt(spanned ^ bit, corner | bit)];
      return rank % 2 ? negated(sides) : sides;
    });
    return [drawing.cell(bits.length, boundary)];
  };
  const [whole] = draw(all, 0);
  return commitSharingWalls(draft, shapes, drawing, [cellOf(whole)])[0];
}
