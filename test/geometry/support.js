import { GeoComplexError } from "../../core/errors.js";

/** The code with which a call is refused; undefined if it works. */
export function codeOf(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof GeoComplexError) return error.code;
    throw error;
  }
}
