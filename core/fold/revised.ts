// What is folded at the place of an event that has been amended.
import type { Alias } from "./operations/alias.js";
import type { Operation } from "./operations/rules.js";
import type { Revision, Standing } from "./order/amendments.js";
import type { LogEvent } from "./order/event.js";
import { nameOfAtom, type Name } from "./table/name.js";

/** Operations that are folded under one event's id, and the revision that they come from, if any. */
export interface Passage {
  id: LogEvent;
  operations: readonly Operation[];
  revision: Revision | undefined;
}

const isAlias = (operation: Operation): operation is Alias => operation.kind === "alias";

/** The operations that change cells, without the aliases. */
export const editsIn = (body: LogEvent): Operation[] => body.operations().filter((each) => !isAlias(each));

const replacedBy = ({ previous, target }: Revision): LogEvent => previous?.body ?? target;

/**
 * The current operations. Then the aliases, from the newest revision to the oldest, so that the names of every earlier
 * state of the event lead to today's cells. Last, the same for the names of revisions that gave way.
 */
export function passagesOf(event: LogEvent, { current, beaten }: Standing): Passage[] {
  const own = current ? editsIn(current.body) : event.operations();
  const passages: Passage[] = [{ id: current?.body ?? event, operations: own, revision: current }];
  for (let revision = current; revision; revision = revision.previous)
    passages.push({ id: replacedBy(revision), operations: revision.body.operations().filter(isAlias), revision });
  for (const revision of beaten) passages.push({ id: revision.body, operations: aliasesBack(revision), revision });
  return passages;
}

/** A revision's aliases the other way round: from its own parts to those that they correspond to. */
function aliasesBack(revision: Revision): Alias[] {
  const { body } = revision;
  const operations = body.operations();
  const aliases = operations.filter(isAlias);
  const back = Array.from({ length: operations.length - aliases.length }, (): Name[][] => []);
  // No honest part number comes near this, and it keeps a forged one from filling the memory.
  let room = 8 * aliases.reduce((count, { parts }) => count + parts.length, 64);
  aliases.forEach(({ parts }, operation) =>
    parts.forEach((names, part) => {
      for (const name of names) {
        const own = name.writer === body.writer && name.sequence === body.sequence ? back[name.operation] : undefined;
        if (!own || name.part - own.length >= room) continue;
        for (; own.length <= name.part; room--) own.push([]);
        own[name.part].push(nameOfAtom(name.dim, replacedBy(revision), operation, part));
      }
    }),
  );
  return back.map((parts) => ({ kind: "alias", parts }));
}
