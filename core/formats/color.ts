import type { Json } from "../base/types.js";

/** Red, green, blue and opacity, from 0 to 255. */
export type Rgba = [number, number, number, number];

/** The value of a `color` attribute, from three or four channels that run from 0 to `full`. */
export function formatColor(channels: readonly number[], full: number): string {
  let text = "#";
  for (let k = 0; k < channels.length; k++) {
    const byte = Math.min(255, Math.max(0, Math.round((channels[k] * 255) / full))) || 0;
    if (k < 3 || byte < 255) text += byte.toString(16).padStart(2, "0");
  }
  return text;
}

/** Interpolated fractions overshoot 1 a little. */
export const isFraction = (channel: number): boolean => channel < 2;

/** For formats that do not say whether channels run to 1 or to 255. Some files give bytes, and opacity as a fraction. */
export function guessColor(channels: readonly number[]): string {
  if (channels.every(isFraction)) return formatColor(channels, 1);
  const scaled = channels.map((channel, k) => (k === 3 && channel <= 1 ? 255 * channel : channel));
  return formatColor(scaled, 255);
}

/** Reads `#rgb`, `#rrggbb` and `#rrggbbaa`. */
export function parseColor(value: Json | undefined): Rgba | undefined {
  if (typeof value !== "string" || !/^#([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i.test(value)) return undefined;
  const digits = (value.length === 4 ? value.replace(/\w/g, "$&$&") : value).slice(1).padEnd(8, "f");
  const byte = (k: number) => parseInt(digits.slice(2 * k, 2 * k + 2), 16);
  return [byte(0), byte(1), byte(2), byte(3)];
}
