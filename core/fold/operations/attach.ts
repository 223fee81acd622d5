// Notes that cells lie inside higher ones without bounding them, as the loose end of a wall does in a room. Later edits to
// the room then meet that wall, and can close a space against it.
import { attach as attachTo } from "../arrangement/parting.js";
import { Defeated, Space } from "../arrangement/space.js";
import { ensure } from "../coding/bytes.js";
import type { Name } from "../table/name.js";
import { ascending, reach } from "../table/walk.js";
import type { Rule } from "./rule.js";

export interface Attach {
  kind: "attach";
  host: Name;
  contacts: readonly Name[];
}

export const attach: Rule<Attach> = {
  code: 10,
  version: 2,
  write(out, { host, contacts }) {
    out.name(host);
    out.names(contacts);
  },
  read(input) {
    const [host, contacts] = [input.name(), input.names()];
    ensure(host.dim > 1 && contacts.every(({ dim }) => dim < host.dim), "a contact has a wrong dimension");
    return { kind: "attach", host, contacts };
  },
  apply(step, { host, contacts }) {
    const { table } = step;
    const hosts = step.pieces(host);
    const loose = new Set(contacts.flatMap((name) => step.pieces(name)));
    for (const known of ascending(reach(table, hosts))) loose.delete(known);
    try {
      attachTo(new Space(table), hosts, [...loose]);
    } catch (error) {
      // A collapsed cell has no inside to go by, and stays loose.
      if (!(error instanceof Defeated)) throw error;
    }
  },
};
