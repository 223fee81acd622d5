import type { Cell } from "../fold/table/incidence.js";
import { JOINED } from "../fold/table/layout.js";
import { NONE } from "../fold/table/pool.js";
import { nameOf, weldedInto } from "../fold/table/regions.js";
import { ascending, star, verticesOf } from "../fold/table/walk.js";
import type { Coords } from "../geometry/vectors.js";
import { inRange } from "./arguments.js";
import { buildOn, namesOf, type Draft } from "./draft.js";

export function move(draft: Draft, vertices: readonly Cell[], positions: readonly Coords[]): void {
  const { table } = draft;
  const around = ascending(star(table, vertices).slice(1));
  pinJoins(draft, around);
  draft.run({
    kind: "move",
    vertices: namesOf(draft, vertices),
    positions,
    twins: vertices.flatMap((vertex, i) => weldedInto(table, vertex).map((twin) => [nameOf(table, twin), i] as const)),
    star: around.concat(around.flatMap((cell) => weldedInto(table, cell))).map((cell) => nameOf(table, cell)),
  });
}

/** Were a join around a moved vertex undone, the vertices that it absorbed would come back where they had been. */
function pinJoins(draft: Draft, cells: readonly Cell[]): void {
  const { table } = draft;
  const lineage = new Set(cells.filter((cell) => table.is(cell, JOINED)));
  for (const cell of lineage)
    if (table.parent(cell) === NONE) draft.pin(table.makerOf(cell));
    else lineage.add(table.parent(cell));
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
