// What a document may hold. Events past these limits are malformed, so none may be lowered.

/** The product of eight such coordinates is still a finite number. */
export const MAX_COORDINATE = 1e30;
export const MAX_CELLS = 16_000_000;
/** Arrays and objects within each other, in one attribute's value. */
export const MAX_NESTING = 64;
/** The bytes of one item of the log. A larger event is stored in parts. */
export const MAX_ITEM_BYTES = 256 * 1024;
export const MAX_EVENT_PARTS = 4096;
