import { MAX_DIMENSION } from "../core/base/types.js";
import { ENVELOPE_BYTES, ItemKind, KERNEL_VERSION, unseal } from "../core/fold/coding/envelope.js";

/** Three bytes hold the length of any item. */
const MOST_LENGTH_BYTES = 3;

/**
 * Every sound item in bytes whose structure cannot be trusted. Records and Yjs updates alike put an item's length
 * right before it, and each item has a checksum of its own, so damage costs only the items that it hits.
 */
export function soundItemsIn(bytes: Uint8Array): Uint8Array[] {
  const items: Uint8Array[] = [];
  for (let at = 0; at < bytes?.length; at++) {
    let [start, length] = [at, 0];
    do length += (bytes[start] & 127) << (7 * (start - at));
    while (bytes[start++] > 127 && start - at < MOST_LENGTH_BYTES);
    const [version, kind, dimension] = [bytes[start], bytes[start + ENVELOPE_BYTES], bytes[start + ENVELOPE_BYTES + 1]];
    if (!(
      version &&
      version <= KERNEL_VERSION &&
      (kind === ItemKind.event || kind === ItemKind.part) &&
      dimension &&
      dimension <= MAX_DIMENSION
    ))
      continue;
    const item = bytes.subarray(start, start + length);
    if (unseal(item).state !== "sound") continue;
    items.push(item);
    at = start + length - 1;
  }
  return items;
}
