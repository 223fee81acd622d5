// The names that people give to versions.
import { quoted, toText } from "../base/arguments.js";
import { refuse } from "../base/errors.js";
import { saw } from "../fold/order/causality.js";
import type { LogEvent } from "../fold/order/event.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import { parseEventId } from "../fold/table/name.js";
import type { Replica } from "../replica/replica.js";
import type { Conflict } from "./conflicts.js";
import { isEntry } from "./entries.js";

/** A named version. */
export interface Tag {
  name: string;
  /** The entry that it follows. */
  entry: string;
  /** Stands for this version wherever the name can, even after the name is removed or given to another. */
  version: string;
  /** Who gave the name. */
  author: string;
  authorName?: string;
  /** When, in milliseconds since 1970 by that author's clock. */
  time: number;
}

export interface Version {
  entry: LogEvent;
  /** The event whose author saw that version. */
  view: LogEvent;
}

interface Tagged extends Version {
  name: string;
  by: LogEvent;
}

/** The version that an event's author saw, if it is an entry or a tag of the state at that time. */
function versionAt(log: Sequencer, view: LogEvent | undefined): Version | undefined {
  if (!view) return undefined;
  const [note] = view.notes;
  const entry = isEntry(view) ? view : note?.kind === "tag-view" && log.find(view.references()[note.target]);
  return entry && isEntry(entry) ? { entry, view } : undefined;
}

/**
 * Of two tags with one name the later counts. A removal takes off only a tag that its author had seen.
 * `displaced` are the tags that lost their name to someone who had not seen them, until the name is used or removed again.
 */
function readTags(log: Sequencer): { tags: Map<string, Tagged>; displaced: [loser: Tagged, winner: Tagged][] } {
  const tags = new Map<string, Tagged>();
  let displaced: [Tagged, Tagged][] = [];
  for (const by of log.noted)
    for (const { kind, text: name, target } of by.notes) {
      if (kind !== "untag" && kind !== "tag-entry" && kind !== "tag-view") continue;
      const old = tags.get(name);
      displaced = displaced.filter((pair) => !pair.every((each) => each.name === name && saw(by, each.by)));
      if (kind === "untag") {
        if (!old || !saw(by, old.by)) continue;
        const unseen = displaced.findLast(([, winner]) => winner === old);
        displaced = displaced.filter((pair) => pair !== unseen);
        if (unseen) tags.set(name, unseen[0]);
        else tags.delete(name);
        continue;
      }
      const version = versionAt(log, log.find(by.references()[target]));
      if (!version) continue;
      const tagged = { name, by, entry: version.entry, view: kind === "tag-view" ? by : version.view };
      if (old && !saw(by, old.by) && old.view !== tagged.view) displaced.push([old, tagged]);
      tags.set(name, tagged);
    }
  return { tags, displaced };
}

function tagOf({ name, entry, view, by }: Tagged): Tag {
  const { author, authorName } = by.signed;
  return { name, entry: entry.id, version: view.id, author, ...(authorName && { authorName }), time: by.time };
}

export const listTags = (log: Sequencer): Tag[] => [...readTags(log).tags.values()].map(tagOf);

/** What an entry's id, a tag's name or a tag's `version` stands for. */
export function lookUp(log: Sequencer, idOrTag: string): Version {
  if (typeof idOrTag !== "string")
    refuse("unknown-entry", `Expected an entry's id or a tag's name, but got ${quoted(idOrTag)}.`);
  const id = parseEventId(idOrTag);
  const version = versionAt(log, id && log.find(id)) ?? readTags(log).tags.get(toText(idOrTag, "the tag"));
  return version ?? refuse("unknown-entry", `There is no history entry or tag ${quoted(idOrTag)}.`);
}

/** Gives the tag that had the name. */
export function tag(replica: Replica, name: string, entryOrTag: string | undefined): Tag | undefined {
  const { log } = replica;
  const text = toText(name, "the tag");
  if (!text) refuse("invalid-argument", "A tag needs a name.");
  // A state halfway through a transaction is in no entry, and could not be shown again.
  if (entryOrTag === undefined) replica.checkIdle("A tag of the present state");
  return replica.edit((draft) => {
    if (entryOrTag !== undefined) draft.note("tag-entry", text, lookUp(log, entryOrTag).view);
    else {
      const latest =
        log.order.findLast((event) => isEntry(event) && log.activity.isActive(event)) ?? log.order.findLast(isEntry);
      draft.note("tag-view", text, latest ?? refuse("unknown-entry", "There is no entry to tag yet."));
    }
    const old = readTags(log).tags.get(text);
    return old && tagOf(old);
  });
}

export function untag(replica: Replica, name: string): Tag {
  const text = toText(name, "the tag");
  return replica.edit((draft) => {
    const old = readTags(replica.log).tags.get(text) ?? refuse("unknown-entry", `There is no tag ${quoted(name)}.`);
    draft.note("untag", text);
    return tagOf(old);
  });
}

export function tagConflicts(log: Sequencer): Conflict[] {
  const who = ({ by }: Tagged): string => by.signed.authorName || by.signed.author;
  return readTags(log).displaced.map(([loser, winner]) => ({
    id: `tag:${[loser.by.id, winner.by.id].sort().join("+")}:${loser.name}`,
    kind: "overwritten",
    message: `${who(winner)} named a version ${quoted(loser.name)}, as ${who(loser)} had named another meanwhile.`,
    entries: [...new Set([loser.entry, winner.entry])].sort((a, b) => a.position - b.position).map(({ id }) => id),
    cells: [],
    field: "tag",
    key: loser.name,
    lost: loser.view.id,
  }));
}
