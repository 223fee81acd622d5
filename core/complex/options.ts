import { uuidv4 } from "lib0/random";
import { toText, toTolerance, quoted } from "../base/arguments.js";
import { refuse } from "../base/errors.js";
import { MAX_COORDINATE } from "../base/limits.js";
import { refuseMisspellings, warnOfIgnored } from "../base/options.js";
import { MAX_DIMENSION } from "../base/types.js";
import { DEFAULT_TOLERANCE } from "../geometry/vectors.js";

/** Who edits through a replica. */
export interface AuthorOptions {
  /** The stable identity that undo goes by. The default is a random one. */
  author?: string;
  /** For display. */
  authorName?: string;
}

export interface ComplexOptions extends AuthorOptions {
  /** Of the ambient space: 1 to 8. */
  dimension: number;
  /** The distance under which two points are one. The default is 1e-9. */
  tolerance?: number;
}

/** @internal What a program gave the constructor. */
export function checkNewOptions(options: ComplexOptions): Required<ComplexOptions> {
  refuseMisspellings(options, "dimension", "tolerance", "author", "authorName");
  warnOfIgnored("new EditableGeoComplex", options, {
    doc: "the complex has a Y.Doc of its own, which is complex.doc.",
    url: "only openDocument connects to a relay.",
  });
  return checkOptions(options);
}

/** @internal */
export function checkOptions(options: ComplexOptions): Required<ComplexOptions> {
  const { dimension, tolerance = DEFAULT_TOLERANCE, author = uuidv4(), authorName = "" } = options ?? {};
  if (!Number.isInteger(dimension) || dimension < 1 || dimension > MAX_DIMENSION)
    refuse(
      "wrong-dimension",
      `The dimension must be a whole number from 1 to ${MAX_DIMENSION}, not ${quoted(dimension)}.`,
    );
  if (toTolerance(tolerance) > MAX_COORDINATE)
    refuse("limit-exceeded", `The tolerance cannot exceed ${MAX_COORDINATE}.`);
  return {
    dimension,
    tolerance,
    author: toText(author, "the author"),
    authorName: toText(authorName, "the author's name"),
  };
}
