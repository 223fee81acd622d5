// The edits that need no drawing: each is a button, and most are a key too.
import type { CellId, Conflict, HistoryEntry, Json, UndoResult } from "../../../core/index.js";
import { countCells } from "./drafts.js";
import { notify, type Notice } from "./notices.js";
import type { Session } from "./session.js";
import { authorOf } from "./text.js";

function inTheWay(session: Session, blockers: HistoryEntry[]): string {
  const whose = (entry: HistoryEntry) => (entry.author === session.complex.author ? "your" : `${authorOf(entry)}’s`);
  const named = blockers.slice(0, 2).map((entry) => `${whose(entry)} “${entry.label}”`);
  return [...named, ...(blockers.length > 2 ? [`${blockers.length - 2} more`] : [])].join(" and ");
}

function report(session: Session, verb: "undo" | "redo" | "revert", result: UndoResult, action?: Notice["action"]) {
  const { status, entry, blockedBy = [] } = result;
  const label = entry ? `“${entry.label}”` : "that";
  if (status === "empty") return notify({ text: `You have nothing to ${verb}.` });
  if (status === "done")
    return notify({ text: `${{ undo: "Undid", redo: "Redid", revert: "Reverted" }[verb]} ${label}.` });
  const why =
    verb === "redo"
      ? `it needs ${inTheWay(session, blockedBy) || "an edit"}, which was undone`
      : `${inTheWay(session, blockedBy)} ${blockedBy.length === 1 ? "builds" : "build"} on it`;
  notify({ text: `Cannot ${verb} ${label}: ${why}.`, tone: "refusal", action });
}

export function undo(session: Session, skipBlocked = false): void {
  const action = skipBlocked ? undefined : { label: "Undo an earlier edit", run: () => undo(session, true) };
  session.attempt((complex) => report(session, "undo", complex.undo({ skipBlocked }), action));
}

export function redo(session: Session): void {
  session.attempt((complex) => report(session, "redo", complex.redo()));
}

export function revert(session: Session, entry: HistoryEntry, cascade = false): void {
  const action = cascade ? undefined : { label: "Revert them too", run: () => revert(session, entry, true) };
  session.attempt((complex) => report(session, "revert", complex.revert(entry.id, { cascade }), action));
}

function editSelection(session: Session, verb: string, edit: (cells: CellId[]) => unknown): void {
  const cells = session.selection.peek();
  if (cells.length === 0) return notify({ text: `Select what you want to ${verb.toLowerCase()} first.` });
  session.attempt((complex) => complex.transact(`${verb} ${countCells(complex, cells)}`, () => edit(cells)));
}

export function joinSelection(session: Session): void {
  editSelection(session, "Join", (cells) => session.complex.join(cells));
}

export function deleteSelection(session: Session): void {
  editSelection(session, "Delete", (cells) => session.complex.remove(cells));
}

export function setAttribute(session: Session, cells: CellId[], key: string, value: Json | undefined): boolean {
  return session.attempt((complex) =>
    complex.transact(`${value === undefined ? "Clear" : "Set"} ${key}`, () => {
      for (const id of cells) complex.set(id, key, value);
    }),
  );
}

export function weld(session: Session, cells: CellId[]): void {
  session.attempt((complex) => complex.transact("Weld doubled cells", () => complex.weld(cells)));
  session.findDoubles();
}

/** The one-click way out of a conflict, other than dismissing it. */
export function remedyFor(session: Session, conflict: Conflict): Notice["action"] {
  const { complex } = session;
  const { kind, field, key, lost, cells } = conflict;
  const settle = (label: string, edit: () => void) => ({
    label,
    run: () => void session.attempt(() => complex.transact(label, edit)),
  });
  if (kind === "removed") return settle("Restore", () => complex.restore(cells));
  if (kind !== "overwritten") return undefined;
  if (field === "position") {
    const points = (cells.length > 1 ? lost : [lost]) as number[][];
    return settle("Take the other position", () => cells.forEach((id, index) => complex.move(id, points[index])));
  }
  return key === undefined
    ? undefined
    : settle("Take the other value", () => cells.forEach((cell) => complex.set(cell, key, lost)));
}
