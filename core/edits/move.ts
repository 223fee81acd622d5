import type { Coords } from "../geometry/vectors.js";
import type { Cell } from "../table/incidence.js";
import { nameOf } from "../table/regions.js";
import { ascending, star, verticesOf } from "../table/walk.js";
import { inRange } from "./arguments.js";
import { buildOn, namesOf, type Draft } from "./draft.js";

export function move(draft: Draft, vertices: readonly Cell[], positions: readonly Coords[]): void {
  const { table } = draft;
  const around = ascending(star(table, vertices).slice(1)).map((cell) => nameOf(table, cell));
  draft.run({ kind: "move", vertices: namesOf(draft, vertices), positions, star: around });
}

/** Moves every vertex of the cells to where the map takes it. */
export function mapCells(draft: Draft, cells: readonly Cell[], map: (point: Coords) => Coords): void {
  const { table } = draft;
  const vertices = verticesOf(table, cells);
  if (!vertices.length) return;
  buildOn(draft, vertices);
  move(
    draft,
    vertices,
    vertices.map((vertex) => inRange(map(table.position(vertex)))),
  );
}
