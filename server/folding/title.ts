import type * as Y from "yjs";
import { Sequencer } from "../../core/fold/order/sequencer.js";
import { propertiesOf } from "../../core/history/properties.js";
import { firstDimension } from "../../core/replica/yjs/guard.js";
import { SharedLog } from "../../core/replica/yjs/shared-log.js";

const MAX_TITLE_LENGTH = 500;

/** A document's `title` property. It puts the events in order, but folds no geometry. */
export function titleOf(doc: Y.Doc): string | undefined {
  const log = new Sequencer(firstDimension(doc) ?? 0);
  const items = (new SharedLog(doc).pull()?.tail ?? []) as Uint8Array[];
  log.splice(
    0,
    items.map((item) => log.slotFor(item)),
  );
  const { title } = propertiesOf(log);
  if (typeof title !== "string") return undefined;
  // A character takes one or two code units, and must not be cut in half.
  return [...title.slice(0, 2 * MAX_TITLE_LENGTH)].slice(0, MAX_TITLE_LENGTH).join("");
}
