// What geocomplex puts in files and attributes so that a round trip loses nothing. These are stored formats.

/** In a comment or header. It tells the reader that solids face outward and cavities inward. */
export const SIGNATURE = "Written by geocomplex";

/** In OBJ, comments around the triangles that stand for one face. */
export const BEGIN_FACE = "geocomplex: begin face";
export const END_FACE = "geocomplex: end face";

/** In PLY, a face property that is 1 if the next triangle is part of the same face. */
export const CONTINUES = "geocomplex_continues";

/** Attributes for what a GeoJSON feature has beside its properties. */
export const FEATURE_ID = "geojson:id";
export const CRS = "geojson:crs";
/** Equal on all cells of a feature that has several. */
export const FEATURE_KEY = "geojson:feature";
/** On a vertex, the third number of a GeoJSON position. */
export const ALTITUDE = "altitude";
/** A cell's place in its file and its feature, where the cells alone do not tell: see `Layout`. */
export const LAYOUT = "geojson:layout";
/** On a vertex, by feature: the heights that differ from `altitude`, and null for a feature that gave none. */
export const HEIGHTS = "geojson:heights";
/** The sides that other features put corners on, each as x and y of its start, of those corners and of its end. */
export const SIDES = "geojson:sides";
/** The paths to the strings in a feature that stand for whole numbers too long for JavaScript. */
export const LONG_INTEGERS = "geojson:integers";
/** On the first vertex of a file: its features without geometry, each as the attributes that its cells would have. */
export const UNPLACED = "geojson:unplaced";
/** In `UNPLACED`, a geometry that is not null but empty. */
export const EMPTY_GEOMETRY = "geojson:geometry";

/** The layer of a drawing, or of a map if several were read. */
export const LAYER = "layer";

const BOOKKEEPING = new Set([FEATURE_KEY, LAYOUT, HEIGHTS, SIDES, LONG_INTEGERS, UNPLACED, EMPTY_GEOMETRY]);

/** Whether an attribute only serves to write features back, so that no user misses it in another format. */
export const isBookkeeping = (key: string): boolean => BOOKKEEPING.has(key);
