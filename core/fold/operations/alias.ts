// Keeps the names of an amended event alive. A revision has one alias for each operation of what it replaces. It is
// folded as that operation, and makes each of its parts stand for the cells that now correspond to it.
import type { Name } from "../table/name.js";
import { regionOf } from "../table/regions.js";
import type { Rule } from "./rule.js";

export interface Alias {
  kind: "alias";
  /** By part: the regions that it stands for. */
  parts: readonly (readonly Name[])[];
}

export const alias: Rule<Alias> = {
  code: 18,
  version: 2,
  write(out, { parts }) {
    out.withoutPins(() => out.list(parts, (names) => out.names(names)));
  },
  read: (input) => ({ kind: "alias", parts: input.bytes.list(() => input.names()) }),
  apply({ table }, { parts }) {
    const regions = parts.map((names) => new Set(names.flatMap((name) => regionOf(table, name))));
    const first = table.atoms.add(parts.length);
    regions.forEach((region, part) => {
      for (const cell of region) table.atoms.tag(cell, first + part);
    });
  },
};
