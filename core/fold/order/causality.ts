// What an event's author had seen. Events record only their parents, as a vector of all writers would grow for ever.
import type { Activity, Turn } from "./activity.js";
import type { LogEvent } from "./event.js";

/** Whether `other` is `event` itself or in its causal past. Both must have their place in the log. */
export function saw(event: LogEvent, other: LogEvent): boolean {
  const covers = (each: LogEvent): boolean =>
    other.position < each.floor || (each.writer === other.writer && each.sequence >= other.sequence);
  if (covers(event)) return true;
  // One writer's events in a row tell nothing new, so the search goes from merge to merge, and not back beyond `other`.
  const merges = new Set([event.lastMerge]);
  for (const merge of merges) {
    if (!merge || merge.position < other.position) continue;
    for (const parent of merge.parents) {
      if (covers(parent)) return true;
      merges.add(parent.lastMerge);
    }
  }
  return false;
}

/** As `saw`, but an event that was undone when the author saw it counts as unseen, should it be redone later. */
export function sawInForce(event: LogEvent, other: LogEvent, activity: Activity, pins = event.pins): boolean {
  if (!saw(event, other)) return false;
  const turn = activity.turnsOf(other).findLast(({ by }) => by.position < event.position && saw(event, by));
  return wasInForce(turn, () => pins.includes(other));
}

/**
 * Whether an event was in force for an author who had it, given the last turn of it that they had. The author's draft and
 * every replica's fold both ask here: were their answers to differ, so would their complexes.
 */
export function wasInForce(lastTurn: Turn | undefined, authorPinsIt: () => boolean): boolean {
  return !lastTurn || lastTurn.on || authorPinsIt();
}

/** The event and all that its author had seen, in the order of the log. */
export function pastOf(event: LogEvent, order: readonly LogEvent[]): LogEvent[] {
  const past = new Set([event]);
  for (const each of past) for (const parent of each.parents) past.add(parent);
  return order.filter((each) => past.has(each));
}
