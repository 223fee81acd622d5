import type { Json } from "../../base/types.js";
import { NONE } from "../table/pool.js";
import type { Step } from "./step.js";
import { sameJson } from "../../base/json.js";
import type { Name } from "../table/name.js";
import { ensure } from "../coding/bytes.js";
import type { Rule } from "./rule.js";

export interface SetAttribute {
  kind: "set";
  cells: readonly Name[];
  key: string;
  value: Json | undefined;
}

export const set: Rule<SetAttribute> = {
  code: 4,
  version: 1,
  write(out, { cells, key, value }) {
    out.names(cells);
    out.json(value === undefined ? [key] : [key, value]);
  },
  read(input) {
    const cells = input.names();
    const entry = input.json();
    ensure(Array.isArray(entry) && typeof entry[0] === "string" && entry.length < 3, "an attribute has no key");
    return { kind: "set", cells, key: entry[0], value: entry[1] };
  },
  apply: applySet,
};

function applySet(step: Step, { cells, key, value }: SetAttribute): void {
  const { table } = step;
  const { labels } = table;
  const rewritten = new Map<number, number>();
  for (const name of cells)
    for (const piece of step.pieces(name)) {
      step.checkNotRemoved(piece);
      const list = table.labelsOf(piece);
      const old = labels.find(list, key);
      if (old !== NONE && !step.saw(labels.writer(old)) && !sameJson(labels.value(old), value))
        step.clash("value", piece, labels.writer(old), key, labels.value(old));
      if (!rewritten.has(list)) rewritten.set(list, labels.with(list, key, value, step.operation));
      table.setLabels(piece, rewritten.get(list)!);
    }
}
