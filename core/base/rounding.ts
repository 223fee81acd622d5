/** The relative error that a few operations on doubles leave behind: 2 to the power of -48. */
export const ROUNDING = 16 * Number.EPSILON;

/** The fold allows twice as much, for vertices that were computed from computed ones. Stored logs depend on this value. */
export const FOLD_ROUNDING = 2 * ROUNDING;
