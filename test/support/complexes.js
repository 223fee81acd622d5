import { EditableGeoComplex, GeoComplexError } from "../../core/index.js";

export const create = (dimension, options) => new EditableGeoComplex({ dimension, author: "ada", ...options });

/** The code with which a call is refused; undefined if it works. */
export function codeOf(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof GeoComplexError) return error.code;
    throw error;
  }
}

export const U = [
  [0, 0],
  [9, 0],
  [9, 6],
  [6, 6],
  [6, 2],
  [3, 2],
  [3, 6],
  [0, 6],
];
