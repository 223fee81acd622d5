import type { Json } from "../../base/types.js";
import { formatColor, parseColor } from "../color.js";

export interface Coloring {
  /** Undefined for a cell without a value. */
  colorOf: (value: Json | undefined) => string | undefined;
  legend: { label: string; color?: string }[];
}

const LEGEND_ROWS = 24;
const CATEGORIES = [
  "#7fb2e0",
  "#f2b266",
  "#86c98f",
  "#e88a8a",
  "#b79fdb",
  "#e6d96b",
  "#6fcfc9",
  "#e8a3cf",
  "#bfa084",
  "#a9b86a",
];
const RAMP = [
  [253, 243, 196],
  [112, 193, 179],
  [44, 95, 160],
];

export const labelOf = (value: Json): string => (typeof value === "string" ? value : JSON.stringify(value));

/** Colours stand for themselves, many different numbers get a ramp, and anything else a colour for each value. */
export function coloringFor(all: (Json | undefined)[]): Coloring {
  const values = all.filter((value) => value != null);
  if (values.every(parseColor))
    return { colorOf: (value) => (parseColor(value) ? String(value) : undefined), legend: [] };
  const labels = [...new Set(values.map(labelOf))].sort(new Intl.Collator("en", { numeric: true }).compare);
  if (labels.length > CATEGORIES.length && values.every((value) => typeof value === "number")) return ramp(values);
  const colors = new Map(labels.map((label, k) => [label, CATEGORIES[k] ?? spreadHue(k)]));
  const legend: Coloring["legend"] = [...colors].slice(0, LEGEND_ROWS).map(([label, color]) => ({ label, color }));
  if (labels.length > LEGEND_ROWS) legend.push({ label: `and ${labels.length - LEGEND_ROWS} more` });
  return { colorOf: (value) => (value == null ? undefined : colors.get(labelOf(value))), legend };
}

/** Steps of the golden angle keep any run of hues far apart. */
function spreadHue(index: number): string {
  const channels = [0, 1, 2].map((k) => 0.7 + 0.22 * Math.cos(2.39996 * index + (2 * Math.PI * k) / 3));
  return formatColor(channels, 1);
}

function ramp(values: number[]): Coloring {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const colorAt = (fraction: number) => {
    const stop = fraction < 0.5 ? 0 : 1;
    const channels = RAMP[stop].map((from, k) => from + (RAMP[stop + 1][k] - from) * (2 * fraction - stop));
    return formatColor(channels, 255);
  };
  return {
    colorOf: (value) => (typeof value === "number" ? colorAt((value - low) / (high - low)) : undefined),
    legend: [0, 0.25, 0.5, 0.75, 1].map((fraction) => ({
      label: `${Number((low + fraction * (high - low)).toPrecision(6))}`,
      color: colorAt(fraction),
    })),
  };
}
