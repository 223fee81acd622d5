// What an amendment could not carry over.
import { saw, sawInForce } from "../../fold/order/causality.js";
import type { LogEvent } from "../../fold/order/event.js";
import type { Sequencer } from "../../fold/order/sequencer.js";
import { contentOf, stepsOf } from "../calls/steps.js";
import type { Conflict } from "../conflicts.js";
import { isDropped, named } from "../entries.js";

/** These name their cells and hold no coordinates, or follow their cells by themselves. */
const FOLLOWING = ["set", "remove", "restore", "split", "join", "unite"];

function conflict(kind: Conflict["kind"], topic: string, pair: LogEvent[], message: string): Conflict {
  const entries = pair.sort((a, b) => a.position - b.position).map(({ id }) => id);
  return { id: `${topic}:${[...entries].sort().join("+")}`, kind, message, entries, cells: [] };
}

export function amendmentConflicts(log: Sequencer): Conflict[] {
  const { activity } = log;
  const standings = activity.amendments.standings();
  const conflicts: Conflict[] = [];
  let firstRevised = log.order.length;
  for (const [entry, { current }] of standings) {
    if (!current) continue;
    const { by } = current;
    firstRevised = Math.min(firstRevised, entry.position);
    if (activity.isActive(entry) && isDropped(log, entry) && by.revisions[0] !== current)
      conflicts.push(
        conflict("yielded", "dropped", [entry, by], `${named(entry)} no longer applies after ${named(by)}.`),
      );
  }
  for (const loser of activity.amendments.events) {
    const [first] = loser.revisions;
    const standing = first && standings.get(first.target);
    if (!standing?.beaten.includes(first) || (standing.current && saw(standing.current.by, loser))) continue;
    const message = `${named(loser)} gave way, as someone changed the same part of the construction meanwhile.`;
    conflicts.push(conflict("yielded", "beaten", [loser], message));
  }
  // An edit and an amendment miss each other if they are concurrent, and also if one was undone while the other was made.
  const missed = (event: LogEvent, by: LogEvent): boolean => {
    const lastMadeBy = standings.get(event)?.current?.by ?? event;
    return lastMadeBy !== by && !sawInForce(by, event, activity) && !sawInForce(lastMadeBy, by, activity);
  };
  for (const event of log.order.slice(firstRevised)) {
    if (!event.operationCount || !activity.isActive(event)) continue;
    const amendments = new Set(event.pins.map((pinned) => standings.get(pinned)?.current?.by));
    for (const by of amendments)
      if (by && missed(event, by) && holdsCoordinates(contentOf(log, event))) {
        const message = `${named(event)} was made on cells that ${named(by)} changed meanwhile, and has not followed them.`;
        conflicts.push(conflict("strayed", "uncarried", [event, by], message));
      }
  }
  return conflicts;
}

const holdsCoordinates = (event: LogEvent): boolean =>
  stepsOf(event).some(({ operations }) => operations.some(({ kind }) => !FOLLOWING.includes(kind)));
