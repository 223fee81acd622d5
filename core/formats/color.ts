import type { Attributes, Json } from "../base/types.js";
import type { Report } from "./report.js";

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
const isFraction = (channel: number): boolean => channel < 2;

/**
 * Gathers the colours of a file that does not say how far its channels run. Only all of them together tell whether
 * "1 1 0" is yellow or nearly black, and whether 16-bit numbers hold bytes.
 */
export class Palette {
  private readonly targets: Attributes[] = [];
  /** Four for each target. An opacity that is not given is NaN. */
  private readonly channels: number[] = [];
  private dropped = 0;

  /**
   * @param areWhole Set if the channels have an integer type, and so are no fractions.
   * @param wordMaximum What channels run to if some are more than a byte holds.
   */
  constructor(
    private readonly areWhole = false,
    private readonly wordMaximum = 65535,
  ) {}

  /** Gives attributes that will have the `color` after `finish`, or the given ones as they are if it is no colour. */
  add(channels: readonly number[], attributes?: Attributes): Attributes | undefined {
    if (![0, 1, 2].every((k) => Number.isFinite(channels[k]))) {
      this.dropped++;
      return attributes;
    }
    this.channels.push(channels[0], channels[1], channels[2], channels[3] ?? NaN);
    return this.targets[this.targets.push(attributes ?? {}) - 1];
  }

  get hasNegatives(): boolean {
    return this.channels.some((channel) => channel < -0.5);
  }

  finish(report: Report): void {
    report.tally("Colours dropped because they are not numbers", undefined, this.dropped);
    const { channels, areWhole } = this;
    let [brightest, mostOpaque] = [0, 0];
    channels.forEach((channel, k) => {
      if (k % 4 < 3) brightest = Math.max(brightest, channel);
      else if (Number.isFinite(channel)) mostOpaque = Math.max(mostOpaque, channel);
    });
    // A stray 256 or 300 among bytes is only too bright.
    const fullFor = (most: number) => (most > 65535 && areWhole ? 2 ** 32 - 1 : most >= 512 ? this.wordMaximum : 255);
    const full = fullFor(Math.max(brightest, mostOpaque));
    const areFractions = !areWhole && isFraction(Math.max(brightest, mostOpaque));
    this.targets.forEach((target, k) => {
      const rgb = channels.slice(4 * k, 4 * k + 3);
      const hasFractions = areFractions || (!areWhole && rgb.every(isFraction) && !rgb.every(Number.isInteger));
      // Some files give bytes, and opacity as a fraction.
      const alpha = channels[4 * k + 3];
      const opacity = !Number.isFinite(alpha)
        ? 1
        : areFractions || (alpha <= 1 && !areWhole)
          ? alpha
          : alpha / fullFor(mostOpaque);
      target.color = formatColor([...rgb.map((channel) => (hasFractions ? channel : channel / full)), opacity], 1);
    });
  }
}

/** Reads `#rgb`, `#rrggbb` and `#rrggbbaa`. */
export function parseColor(value: Json | undefined): Rgba | undefined {
  if (typeof value !== "string" || !/^#([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i.test(value)) return undefined;
  const digits = (value.length === 4 ? value.replace(/\w/g, "$&$&") : value).slice(1).padEnd(8, "f");
  const byte = (k: number) => parseInt(digits.slice(2 * k, 2 * k + 2), 16);
  return [byte(0), byte(1), byte(2), byte(3)];
}
