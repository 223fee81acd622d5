// What `geocomplex info` and the relay say of a complex.
import type { EditableGeoComplex, GeoComplex } from "../../core/index.js";
import type { DocumentFacts } from "./types.js";

export function complexFacts(complex: GeoComplex): Omit<DocumentFacts, "format" | "edits" | "conflicts"> {
  const counts = complex.counts();
  const keys = new Set<string>();
  const measures = counts.map((count, dim) => {
    let total = 0;
    for (const id of complex.cells(dim)) {
      if (dim > 0) total += complex.measure(id);
      for (const key of Object.keys(complex.attributes(id))) keys.add(key);
    }
    return dim ? total : count;
  });
  const { dimension, tolerance } = complex;
  const bounds = complex.bounds() ?? null;
  const attributes = [...keys].sort();
  const { crs, unit } = complex.properties();
  const space = { ...(typeof crs === "string" && { crs }), ...(typeof unit === "string" && { unit }) };
  return { dimension, counts, measures, tolerance, bounds, attributes, ...space };
}

export const documentFacts = (complex: EditableGeoComplex): DocumentFacts => ({
  ...complexFacts(complex),
  format: "geoc",
  edits: complex.history().length,
  conflicts: complex.conflicts().length,
});
