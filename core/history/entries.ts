// History entries, and the names that people give them.
import { quoted, toText } from "../base/arguments.js";
import { refuse } from "../base/errors.js";
import type { LogEvent } from "../fold/order/event.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import { parseEventId } from "../fold/table/name.js";

/** One edit, transaction or revert. */
export interface HistoryEntry {
  id: string;
  author: string;
  authorName?: string;
  /** Milliseconds since 1970, by the author's clock. */
  time: number;
  label: string;
  /** False once it is undone. */
  active: boolean;
}

export const isEntry = (event: LogEvent): boolean => event.label !== undefined;

export function entryOf(log: Sequencer, event: LogEvent): HistoryEntry {
  const { author, authorName } = event.signed;
  const { id, time, label = "" } = event;
  return { id, author, ...(authorName && { authorName }), time, label, active: log.activity.isActive(event) };
}

/** A named version. */
export interface Tagged {
  entry: LogEvent;
  /** The event whose author saw that version. */
  view: LogEvent;
}

/** Of two tags with one name the later counts. */
export function tagsOf(log: Sequencer): Map<string, Tagged> {
  const tags = new Map<string, Tagged>();
  for (const event of log.noted)
    for (const { kind, text, target } of event.notes) {
      const tagged = kind !== "dismiss" && log.find(event.references()[target]);
      if (!tagged) continue;
      // A tag of a tag points at the event that made that one.
      const entry = isEntry(tagged) ? tagged : log.find(tagged.references()[tagged.notes[0]?.target ?? 0]);
      if (entry && isEntry(entry)) tags.set(text, { entry, view: kind === "tag-view" ? event : tagged });
    }
  return tags;
}

/** What an entry's id or a tag's name stands for. */
export function lookUp(log: Sequencer, idOrTag: string): Tagged {
  if (typeof idOrTag !== "string")
    refuse("unknown-entry", `Expected an entry's id or a tag's name, but got ${quoted(idOrTag)}.`);
  const id = parseEventId(idOrTag);
  const entry = id && log.find(id);
  if (entry && isEntry(entry)) return { entry, view: entry };
  const tagged = tagsOf(log).get(toText(idOrTag, "the tag"));
  return tagged ?? refuse("unknown-entry", `There is no history entry or tag ${quoted(idOrTag)}.`);
}
