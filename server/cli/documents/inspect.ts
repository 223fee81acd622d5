import { EditableGeoComplex, GeoComplex } from "../../../core/index.js";
import type { Options } from "./options.js";
import { cellCount, say, sayJson, showStatus } from "./output.js";
import { readAnything, readDocument } from "./sources.js";

const MEASURES = ["", "length", "area", "volume"];
const rounded = (value: number): number => Number(value.toPrecision(10));

export async function info([place]: string[], options: Options): Promise<void> {
  const source = await readAnything(place, options);
  showStatus("Measuring");
  const isDocument = source instanceof EditableGeoComplex;
  const complex = isDocument ? source : GeoComplex.fromSnapshot(source.snapshot);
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
  const origin = isDocument
    ? { format: "geoc", edits: source.history().length, conflicts: source.conflicts().length }
    : { format: source.format, warnings: source.warnings };
  if (options.json) return sayJson({ dimension, counts, measures, tolerance, bounds, attributes, ...origin });

  const row = (label: string, text: string | number) => say(`${label.padEnd(12)}${text}`);
  row("format", origin.format);
  row("dimension", dimension);
  counts.forEach((count, dim) => {
    const measure = dim && count ? `, ${MEASURES[dim] ?? "measure"} ${rounded(measures[dim])}` : "";
    row(dim ? "" : "cells", cellCount(count, dim) + measure);
  });
  if (bounds) row("bounds", `${bounds.min.map(rounded).join(", ")} to ${bounds.max.map(rounded).join(", ")}`);
  row("tolerance", tolerance);
  if (keys.size)
    row("attributes", attributes.slice(0, 20).join(", ") + (keys.size > 20 ? ` and ${keys.size - 20} more` : ""));
  if (origin.edits !== undefined) row("edits", origin.edits);
  if (origin.conflicts !== undefined) row("conflicts", origin.conflicts);
}

export async function log([doc]: string[], { json }: Options): Promise<void> {
  const complex = await readDocument(doc);
  const [history, conflicts] = [complex.history(), complex.conflicts()];
  if (json) return sayJson({ history, conflicts });
  for (const { id, time, author, authorName, label, active } of history) {
    // Another replica's clock can say anything.
    const date = new Date(time).toJSON()?.replace(/\.\d+Z$/, "Z") ?? "unknown time";
    say(`${id}  ${date}  ${authorName ?? author}  ${label}${active ? "" : "  (undone)"}`);
  }
  for (const { kind, message } of conflicts) say(`conflict (${kind}): ${message}`);
}
