import type { Coordinates } from "../base/types.js";
import { toCoords } from "./vectors.js";

/** A direction with a length. Where a member takes a point or a vector, this class marks the vector. Immutable. */
export class Vector {
  readonly coords: readonly number[];

  constructor(coords: Coordinates) {
    this.coords = Object.freeze(toCoords(coords, undefined, "a vector"));
  }

  toString(): string {
    return `[${this.coords.join(", ")}]`;
  }
}
