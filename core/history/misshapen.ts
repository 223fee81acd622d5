// Defects that a merge, an undo or a revert has left. They are worked out from the table and the log, so old documents have
// them too, and they go when the defect does.
import { addTo } from "../base/collections.js";
import { saw } from "../fold/order/causality.js";
import type { LogEvent } from "../fold/order/event.js";
import type { Ids } from "../queries/ids.js";
import type { Shapes } from "../queries/shapes.js";
import type { Replica } from "../replica/replica.js";
import type { Conflict } from "./conflicts.js";
import type { Contests } from "./contests.js";
import { isEntry, named } from "./entries.js";
import { flawsOf, roomsOf, type Flaw } from "./flaws.js";
import { Views } from "./views.js";

const WORDS: Record<Flaw["kind"], string> = {
  overlap: "cells that overlap",
  tangled: "a tangled cell",
  doubled: "two walls in one place",
  warped: "a warped cell",
  slanted: "a wall that neither turned",
  sliver: "one border twice, a hair apart",
};

/** How many authors may have come upon a defect and worked on, before the search for its cause is given up. */
const MAX_WITNESSES = 32;
const MAX_REMEMBERED = 100_000;

/** What was in the authors' views. An answer holds as long as the cells keep their rows and lineage: until a rewind. */
const remembered = new WeakMap<Replica, { rewinds: number; answers: Map<string, boolean | undefined> }>();

export function shapeConflicts(replica: Replica, ids: Ids, shapes: Shapes, contests: Contests): Conflict[] {
  if (!contests.suspects.size) return [];
  const { table } = contests;
  const views = new Views(replica);
  const { rewinds } = table;
  const memory = remembered.get(replica);
  const isFresh = memory?.rewinds === rewinds && memory.answers.size <= MAX_REMEMBERED;
  const answers = isFresh ? memory.answers : new Map<string, boolean | undefined>();
  remembered.set(replica, { rewinds, answers });

  const groups = new Map<string, { flaw: Flaw; culprits: LogEvent[] }[]>();
  for (const flaw of flawsOf(contests, shapes)) {
    const isSeen = (event: LogEvent, moment: "before" | "after"): boolean | undefined => {
      const question = `${moment} ${event.id} ${flaw.kind} ${flaw.cells} ${flaw.detail?.()}`;
      if (!answers.has(question)) answers.set(question, flaw.isIn(views.at(event, moment)));
      return answers.get(question);
    };
    // An undo or a redo is no entry of the history. The entry that it turned stands for it.
    const entryFor = (event: LogEvent): LogEvent => (isEntry(event) ? event : (event.targets[0] ?? event));
    const culprits = culpritsOf(contests, flaw, isSeen)?.map(entryFor);
    if (!culprits) continue;
    const kind = flaw.kind === "sliver" ? "sliver" : "misshapen";
    addTo(
      groups,
      `${kind}:${culprits
        .map(({ id }) => id)
        .sort()
        .join("+")}`,
      { flaw, culprits },
    );
  }

  return [...groups].map(([id, found]) => {
    const [{ flaw, culprits }] = found;
    const what = [...new Set(found.map((each) => WORDS[each.flaw.kind]))].join(", and ");
    const cells = new Set(found.flatMap((each) => each.flaw.cells));
    if (flaw.kind !== "sliver") for (const room of roomsOf(table, [...cells])) cells.add(room);
    return {
      id,
      kind: flaw.kind === "sliver" ? "sliver" : "misshapen",
      message: `${culprits.map(named).join(" and ")} were each sound, but as they now stand they leave ${what}.`,
      entries: culprits.map((event) => event.id),
      cells: ids.all([...cells]),
    };
  });
}

/** The entries, oldest first, that made the defect between them. Nothing if one author made it in plain sight. */
function culpritsOf(
  contests: Contests,
  flaw: Flaw,
  isSeen: (event: LogEvent, moment: "before" | "after") => boolean | undefined,
): LogEvent[] | undefined {
  const { switches } = contests;
  // Whoever undoes an edit does not answer for what that does to other edits.
  const knew = (later: LogEvent, earlier: LogEvent): boolean => !switches.has(later) && saw(later, earlier);
  let shapers = contests.shapersOf(flaw.cells);
  for (let witnesses = 0; witnesses < MAX_WITNESSES; witnesses++) {
    // After the last edit that missed another, each author saw all. The first of them tells whether the defect was there.
    let last = shapers.length - 1;
    const missedAny = (index: number): boolean =>
      switches.has(shapers[index]) ||
      shapers.some((other, i) => i < index && other.position >= shapers[index].floor && !saw(shapers[index], other));
    while (last > 0 && !missedAny(last)) last--;
    if (last < 1 || (last + 1 < shapers.length && isSeen(shapers[last + 1], "before") === false)) return undefined;
    shapers = shapers.slice(0, last + 1);

    const latest: LogEvent[] = [];
    for (const event of [...shapers].reverse()) if (!latest.some((later) => knew(later, event))) latest.push(event);
    const authors = latest.filter((event) => !switches.has(event));
    const verdicts = authors.map((event) => isSeen(event, "after"));
    const witness = authors.find((_, i) => verdicts[i]);
    if (!witness) return verdicts.includes(false) ? mostToBlame(contests, flaw, shapers, latest, knew) : undefined;
    if (!isSeen(witness, "before")) return undefined;
    shapers = shapers.filter((event) => event !== witness);
  }
  return undefined;
}

/** The last two that missed each other among those that drew or moved something, as a cut or a join seldom does harm. */
function mostToBlame(
  contests: Contests,
  flaw: Flaw,
  shapers: readonly LogEvent[],
  latest: readonly LogEvent[],
  knew: (later: LogEvent, earlier: LogEvent) => boolean,
): LogEvent[] {
  const isGentle = (event: LogEvent): boolean =>
    !contests.switches.has(event) && contests.operationsOf(event).every(({ kind }) => GENTLE.has(kind));
  const forceful = flaw.kind === "sliver" ? [] : shapers.filter((event) => !isGentle(event)).reverse();
  for (const [i, later] of forceful.slice(0, MAX_WITNESSES).entries()) {
    const earlier = forceful.slice(i + 1).find((event) => !knew(later, event));
    if (earlier) return [earlier, later];
  }
  return latest.slice(0, 2).reverse();
}

const GENTLE = new Set(["split", "join", "unite", "set"]);
