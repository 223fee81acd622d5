import { quoted } from "../base/arguments.js";
import type { Activity } from "../fold/order/activity.js";
import type { LogEvent } from "../fold/order/event.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import type { CellChange } from "../replica/change-recorder.js";
import { senderLookups } from "./sent-by.js";

/** One edit, transaction or revert. */
export interface HistoryEntry {
  id: string;
  author: string;
  authorName?: string;
  /** Who sent it to the relay, by their token. Unlike the author, this cannot be forged. Known once connected. */
  user?: string;
  /** Milliseconds since 1970, by the author's clock. */
  time: number;
  label: string;
  /** False once it is undone, or dropped by an amendment. */
  active: boolean;
  /** The entry that has changed this step, if one has. */
  amendedBy?: string;
}

/** What an edit, a merge or an undo did. */
export interface Change extends CellChange {
  /** The entries that were made or that arrived, oldest first. An undo or redo stands as the entry that it turned. */
  entries: HistoryEntry[];
}

export const isEntry = (event: LogEvent): boolean => event.label !== undefined;

export function entryOf(log: Sequencer, event: LogEvent): HistoryEntry {
  const { author, authorName } = event.signed;
  const { id, time, label = "" } = event;
  const user = senderLookups.get(log)?.(event);
  const active = log.activity.isActive(event) && !isDropped(log, event);
  const amendment = amendmentOf(log, event);
  return {
    id,
    author,
    ...(authorName && { authorName }),
    ...(user && { user }),
    time,
    label,
    active,
    ...(amendment && { amendedBy: amendment.id }),
  };
}

/** Whether an amendment has left nothing of the entry. A body has a label if and only if it does anything. */
export function isDropped({ activity }: { activity: Activity }, entry: LogEvent): boolean {
  const current = activity.amendments.standingOf(entry)?.current;
  return current !== undefined && current.body.label === undefined;
}

/** The latest amendment that changed this very step, rather than carried it over. */
export function amendmentOf(log: Sequencer, entry: LogEvent): LogEvent | undefined {
  let revision = log.activity.amendments.standingOf(entry)?.current;
  while (revision && revision.by.revisions[0] !== revision) revision = revision.previous;
  return revision?.by;
}

/** An entry, as the subject of a sentence. */
export const named = (event: LogEvent | undefined): string =>
  event ? `${quoted(event.label)} by ${event.signed.authorName || event.signed.author}` : "Another edit";

/** The entries behind new events. An undo or redo is no entry itself, and its first switch is that of its entry. */
export function entriesBehind(log: Sequencer, events: readonly LogEvent[]): HistoryEntry[] {
  const entries = new Set(events.flatMap((event) => (isEntry(event) ? event : (event.targets[0] ?? []))));
  return [...entries].map((event) => entryOf(log, event));
}
