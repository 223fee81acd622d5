// Going back to a version, and branching from one.
import type * as Y from "yjs";
import type { Timeline } from "../fold/fold.js";
import { Activity } from "../fold/order/activity.js";
import { pastOf, saw, sawInForce } from "../fold/order/causality.js";
import { LogEvent } from "../fold/order/event.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import type { EventId } from "../fold/table/name.js";
import type { Replica } from "../replica/replica.js";
import { branchOf } from "../replica/yjs/branch.js";
import type { Conflict } from "./conflicts.js";
import { entryOf, isEntry, named } from "./entries.js";
import { lookUp } from "./tags.js";
import type { UndoResult } from "./undo.js";

/** How the label of a return starts. Nothing else in its event tells it from a revert. */
const RETURN = "Return to ";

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
      draft.label = `${RETURN}"${entryOrTag === view.id ? entry.label : entryOrTag}"`;
      for (const event of [...differing, ...held]) draft.turn(event, wasInForce(event));
    },
    () => true,
  );
  return { status: "done", entry: entryOf(log, log.find(made!)!) };
}

/** Each of two concurrent returns switches only what it must, so together they may give a version that neither chose. */
export function returnConflicts({ order, activity }: Sequencer): Conflict[] {
  const returns = order.filter(
    (event) => event.switches.length && event.label?.startsWith(RETURN) && activity.isActive(event),
  );
  const spoils = (one: LogEvent, other: LogEvent): boolean => {
    const chosen = new Map(other.targets.map((target, i) => [target, other.switches[i].on]));
    return one.targets.some(
      (target, i) =>
        target &&
        saw(other, target) &&
        (chosen.get(target) ?? sawInForce(other, target, activity)) !== one.switches[i].on,
    );
  };
  return returns.flatMap((later, index) =>
    returns
      .slice(0, index)
      .filter((earlier) => !saw(later, earlier) && (spoils(earlier, later) || spoils(later, earlier)))
      .map((earlier): Conflict => ({
        id: `returns:${[earlier.id, later.id].sort().join("+")}`,
        kind: "yielded",
        message: `${named(earlier)} met ${named(later)}, so the result may be neither version. Return again to choose one.`,
        entries: [earlier.id, later.id],
        cells: [],
      })),
  );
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
