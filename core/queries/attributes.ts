import type { Attributes, Json } from "../base/types.js";
import type { Cell } from "../fold/table/incidence.js";
import { NONE } from "../fold/table/pool.js";
import type { Table } from "../fold/table/table.js";
import { liveCells } from "./topology.js";

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** JSON text that is the same for equal values, in whatever order their keys were written. */
export const canonical = (value: unknown): string | undefined =>
  isObject(value)
    ? JSON.stringify(value, (_, inner: unknown) =>
        isObject(inner) && !Array.isArray(inner)
          ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
          : inner,
      )
    : JSON.stringify(value);

export const valueAt = (table: Table, cell: Cell, key: string): Json | undefined => {
  const label = table.labels.find(table.labelsOf(cell), key);
  return label === NONE ? undefined : table.labels.value(label);
};

function equalTo(value: Json): (other: Json | undefined) => boolean {
  const text = isObject(value) && canonical(value);
  return (other) => other === value || (isObject(other) && canonical(other) === text);
}

/** A copy of the attributes that all the cells agree on. `fromEntries` and `parse` take `__proto__` as a plain key. */
export function attributesOf(table: Table, cells: readonly Cell[]): Attributes {
  const entries = table.labels.entries(table.labelsOf(cells[0])).filter(([key, value]) => {
    const equal = cells.length > 1 && equalTo(value);
    return !equal || cells.every((cell) => equal(valueAt(table, cell, key)));
  });
  return Object.fromEntries(
    entries.map(([key, value]) => [key, isObject(value) ? JSON.parse(JSON.stringify(value)) : value]),
  );
}

/** The live cells that have the key, with the value if one is given. */
export function where(table: Table, key: string, value?: Json): Cell[] {
  const fits = value === undefined ? (other: Json | undefined) => other !== undefined : equalTo(value);
  return liveCells(table).filter((cell) => fits(valueAt(table, cell, key)));
}
