import type { CellId, Snapshot } from "../base/types.js";
import { canonical } from "../queries/attributes.js";
import type { EditableGeoComplex } from "./editable.js";

/** Adds the cells as one history entry, sharing those that are there. Gives the ones that bound no other of them. */
export function addSection(target: EditableGeoComplex, { cells }: Snapshot): CellId[] {
  const ids = new Map<string, CellId>();
  const tops = new Set<CellId>();
  target.transact("Add a section", () => {
    for (const { id, dim, position, boundary = [], attributes = {} } of cells) {
      // Vertices within the target's tolerance become one. Facets that then coincide cancel, and slivers vanish.
      const facets = new Set<CellId>();
      for (const facet of boundary.flatMap(([old]) => ids.get(old) ?? [])) if (!facets.delete(facet)) facets.add(facet);
      if (dim && facets.size <= dim) continue;
      const added = position ? target.addVertex(position) : target.addCell(facets);
      ids.set(id, added);
      tops.add(added);
      for (const facet of facets) tops.delete(facet);
      const present = new Map(Object.entries(target.attributes(added)));
      for (const [key, value] of Object.entries(attributes)) {
        if (canonical(value) !== canonical(present.get(key))) target.set(added, key, value);
      }
    }
  });
  return [...tops];
}
