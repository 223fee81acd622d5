import type { Table } from "../table/table.js";
import { add } from "./add.js";
import { divide } from "./divide.js";
import { join } from "./join.js";
import { move } from "./move.js";
import type { Operation } from "./operations.js";
import { remove, restore } from "./remove.js";
import { set } from "./set.js";
import { split } from "./split.js";
import { Step, type Source } from "./step.js";
import { weld } from "./weld.js";

type Rule = (step: Step, operation: never) => void;
const RULES: Record<Operation["kind"], Rule> = { add, split, divide, move, set, remove, restore, join, weld };

/** Folds one operation. After a `MustYield` the table is half changed, and must be rewound. */
export function apply(table: Table, source: Source, index: number, operation: Operation, yields = false): void {
  RULES[operation.kind](new Step(table, table.begin(source, index), source, yields), operation as never);
}
