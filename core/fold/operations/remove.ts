// Removal is a flag on a cell's whole closure, and a flagged cell lives on while it bounds a live one. So a shared wall
// goes with its last room, and a wall that someone builds on comes back, with no further rule.
import type { Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import { ascending, closure } from "../table/walk.js";
import type { Step } from "./step.js";
import type { Name } from "../table/name.js";
import type { Rule } from "./rule.js";

export interface Remove {
  kind: "remove" | "restore";
  cells: readonly Name[];
}

export const remove: Rule<Remove> = {
  code: 5,
  version: 1,
  write: (out, { cells }) => out.names(cells),
  read: (input) => ({ kind: "remove", cells: input.names() }),
  apply: applyRemove,
};

export const restore: Rule<Remove> = {
  code: 6,
  version: 1,
  write: (out, { cells }) => out.names(cells),
  read: (input) => ({ kind: "restore", cells: input.names() }),
  apply: applyRestore,
};

function applyRemove(step: Step, { cells }: Remove): void {
  const { table } = step;
  const pieces = cells.flatMap((name) => step.pieces(name));
  const named = new Set(pieces);
  for (const cell of ascending(closure(table, pieces)).reverse()) {
    if (!table.isLive(cell)) continue;
    table.setRemoval(cell, step.operation, named.has(cell));
    table.settle(cell);
    if (!step.source.sawAll) report(step, cell, named.has(cell));
  }
}

function report(step: Step, cell: Cell, named: boolean): void {
  const { table } = step;
  if (table.isLive(cell)) {
    const builders = named ? table.liveCofaces(cell).map((coface) => table.makerOf(coface)) : [];
    for (const builder of builders) if (!step.saw(builder)) step.clash("kept", cell, builder);
    return;
  }
  const editor = step.unseenWriter(cell);
  if (editor !== NONE) step.clash("removed", cell, editor);
  if (named && !step.saw(table.makerOf(cell))) step.clash("removed", cell, table.makerOf(cell));
}

function applyRestore(step: Step, { cells }: Remove): void {
  const { table } = step;
  const pieces = cells.flatMap((name) => step.pieces(name));
  for (const piece of pieces) {
    if (!table.isLive(piece) && !step.saw(table.removal(piece))) step.clash("kept", piece, table.removal(piece));
    table.setRemoval(piece, NONE);
  }
  for (const cell of ascending(closure(table, pieces)).reverse()) table.settle(cell);
}
