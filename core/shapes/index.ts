export { product, pyramid } from "./combined.js";
export { box, polygon, strip } from "./drawn.js";
export { halfSpaces } from "./half-spaces.js";
export { hull } from "./hull.js";
export type { ShapeOptions } from "./snapshots.js";
