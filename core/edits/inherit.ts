// Drawings whose cells take the attributes of the cells that they are drawn from.
import type { Json } from "../base/types.js";
import { cellOf, type Cell, type Chain } from "../fold/table/incidence.js";
import type { Table } from "../fold/table/table.js";
import type { Shapes } from "../queries/shapes.js";
import { namesOf, type Draft } from "./draft.js";
import type { Drawing, Drawn } from "./drawing.js";
import { commitAndFollow } from "./walls.js";

/** The attributes of those of the cells that have any. */
export function attributesToInherit(table: Table, cells: readonly Cell[]): Map<Cell, [string, Json][]> {
  const all = cells.map((cell): [Cell, [string, Json][]] => [cell, table.labels.entries(table.labelsOf(cell))]);
  return new Map(all.filter(([, entries]) => entries.length));
}

interface Inheritance {
  attributes: ReadonlyMap<Cell, [string, Json][]>;
  /** What each of those cells has been drawn as. */
  heirs: ReadonlyMap<Cell, Chain>;
}

/** As `commitSharingWalls`, and passes on the attributes. A wall that was there already keeps the values that it has. */
export function commitInheriting(
  draft: Draft,
  shapes: Shapes,
  drawing: Drawing,
  wanted: readonly Drawn[],
  { attributes, heirs }: Inheritance,
): Cell[] {
  const { table } = draft;
  const followed = [...attributes.keys()].map((source) => heirs.get(source)!.map(cellOf));
  const result = commitAndFollow(draft, shapes, drawing, wanted, followed);
  const settings = new Map<string, { key: string; value: Json; cells: Set<Cell> }>();
  [...attributes.values()].forEach((entries, i) => {
    for (const cell of result.followed[i]) {
      const present = new Map(table.labels.entries(table.labelsOf(cell)));
      for (const [key, value] of entries.filter(([each]) => !present.has(each))) {
        const text = JSON.stringify([key, value]);
        if (!settings.has(text)) settings.set(text, { key, value, cells: new Set() });
        settings.get(text)!.cells.add(cell);
      }
    }
  });
  for (const { key, value, cells } of settings.values())
    draft.run({ kind: "set", cells: namesOf(draft, [...cells]), key, value });
  return result.wanted;
}
