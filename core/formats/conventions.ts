// What geocomplex puts in files and attributes so that a round trip loses nothing. These are stored formats.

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
