// Going back to a version, and branching from one.
import type * as Y from "yjs";
import type { Timeline } from "../fold/fold.js";
import { Activity } from "../fold/order/activity.js";
import { pastOf } from "../fold/order/causality.js";
import { LogEvent } from "../fold/order/event.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import type { EventId } from "../fold/table/name.js";
import type { Replica } from "../replica/replica.js";
import { branchOf } from "../replica/yjs/branch.js";
import { entryOf, isEntry } from "./entries.js";
import { lookUp } from "./tags.js";
import type { UndoResult } from "./undo.js";

/** Some of the log's events, in force or not as if there were no others. */
export function timelineOf(log: Sequencer, order: readonly LogEvent[]): Timeline {
  const activity = new Activity();
  for (const event of order) activity.add(event);
  return { order, activity, find: (id) => log.find(id) };
}

/** Switches entries so that just those of the version are in force. The same events then fold, and give the same ids. */
export function returnTo(replica: Replica, entryOrTag: string): UndoResult {
  const { log } = replica;
  const { entry, view } = lookUp(log, entryOrTag);
  const past = new Set(pastOf(view, log.order));
  const [then, now] = [timelineOf(log, [...past]).activity, log.activity];
  const wasInForce = (event: LogEvent): boolean => past.has(event) && then.isActive(event);
  const entries = log.order.filter(isEntry);
  const differing = entries.filter((event) => wasInForce(event) !== now.isActive(event));
  if (!differing.length) return { status: "empty" };
  // An undone entry that only later work keeps in force would go with that work.
  const held = [...now.lapsed].filter((event) => wasInForce(event) && !then.isPinned(event));
  let made: EventId;
  replica.attempt(
    (draft) => {
      made = draft.source;
      draft.label = `Return to "${entryOrTag === view.id ? entry.label : entryOrTag}"`;
      for (const event of [...differing, ...held]) draft.turn(event, wasInForce(event));
    },
    () => true,
  );
  return { status: "done", entry: entryOf(log, log.find(made!)!) };
}

/** A new Yjs document that holds the events of a version, and no others. */
export function documentAt(replica: Replica, entryOrTag: string): Y.Doc {
  const { log } = replica;
  const past = new Set<LogEvent | undefined>(pastOf(lookUp(log, entryOrTag).view, log.order));
  replica.publish();
  const slots = log.slots.filter(
    ({ content }) => (content instanceof LogEvent || content.kind === "part") && past.has(log.find(content)),
  );
  return branchOf(replica.shared.doc, new Set(slots.map(({ bytes }) => bytes)));
}
