// Makes the steps of one entry again, on a table that an amendment has changed.
import { refuse } from "../../base/errors.js";
import { isRecord } from "../../base/json.js";
import { namesOf } from "../../edits/draft.js";
import type { Alias } from "../../fold/operations/alias.js";
import type { Operation } from "../../fold/operations/rules.js";
import type { Cell } from "../../fold/table/incidence.js";
import { formatName, parseName, type Name } from "../../fold/table/name.js";
import { nameOf, piecesOf, regionOf } from "../../fold/table/regions.js";
import { distance } from "../../geometry/vectors.js";
import type { EventDraft } from "../../replica/event-draft.js";
import { isId } from "../calls/arguments.js";
import type { Call } from "../calls/derive.js";
import { namesIn, withNames } from "../calls/names.js";
import { isRecordOfCall } from "../calls/record.js";
import { correspond } from "./correspondence.js";
import { describeCell, footprintOf, type Knife, type Made } from "./footprint.js";
import { boxOfName, knifeOf, type OldEntry, type OldStep } from "./survey.js";

const gone = (): never => refuse("unknown-cell", "The cells of the edit no longer exist.");

export class Carrier {
  /** For each cell that the entry had made, the cells that correspond to it. */
  private readonly images = new Map<Cell, Name[]>();

  constructor(
    private readonly old: OldEntry,
    private readonly draft: EventDraft,
  ) {}

  /** Throws a `GeoComplexError` if a step no longer applies. */
  carry(perform: (call: Call) => void): void {
    const { draft } = this;
    for (const step of this.old.steps) {
      const [firstNew, first, clashes] = [draft.table.size, draft.operations.length, draft.table.clashes.length];
      const { call } = step;
      if (call) perform({ name: call.name, arguments: call.arguments.map((each) => this.translate(step, each)) });
      else this.repeat(step);
      if (draft.table.clashes.length > clashes) gone();
      // A cut that now misses has left no operation, but its cells still lie on one side.
      const knife = knifeOf(call?.name, draft.operations.slice(first), draft.tolerance);
      if (knife ?? step.knife ?? draft.operations.length > first) this.match(step, firstNew, knife ?? step.knife);
    }
  }

  /** Notes which of the cells from `firstNew` on correspond to those that the step had made. */
  match(step: OldStep, firstNew: Cell, knife: Knife | undefined): void {
    if (!step.footprint.size) return;
    const { table } = this.draft;
    const footprint = footprintOf(table, firstNew, knife);
    const [older, regions] = [new Map<Cell, Made>(), new Map<Cell, Cell[]>()];
    const images = correspond(step.footprint, {
      footprint,
      describe(cell) {
        if (!footprint.has(cell) && !older.has(cell)) older.set(cell, describeCell(table, cell, firstNew, knife));
        return footprint.get(cell) ?? older.get(cell)!;
      },
      regionOf: (cell) => {
        if (!regions.has(cell))
          regions.set(
            cell,
            this.namesFor([cell]).flatMap((name) => regionOf(table, name)),
          );
        return regions.get(cell)!;
      },
    });
    for (const cell of step.footprint.keys())
      this.images.set(
        cell,
        (images.get(cell) ?? []).map((image) => nameOf(table, image)),
      );
  }

  /** One for each of the entry's old operations. */
  aliases(): Alias[] {
    const operations = this.old.steps.flatMap(({ atoms }) => atoms);
    return operations.map((parts) => ({ kind: "alias", parts: parts.map((cells) => this.namesFor(cells)) }));
  }

  /** Cells from before the entry are found by their old names. Those that it made have only their images. */
  private namesFor(cells: readonly Cell[]): Name[] {
    return cells.flatMap((cell) => this.images.get(cell) ?? this.old.names.get(cell) ?? []);
  }

  /** The names that stand for an old one today. None if its cells are gone. */
  private successors(step: OldStep, name: Name): Name[] {
    const own = step.ownIds.size ? step.ownIds.get(formatName(name)) : undefined;
    return (own ? this.namesFor(own) : [name]).filter((each) => piecesOf(this.draft.table, each).length > 0);
  }

  /** An argument with today's ids. From a list, those that are gone are left out. */
  private translate(step: OldStep, value: unknown): unknown {
    const successors = (id: string): string[] => this.successors(step, parseName(id)!).map(formatName);
    if (isId(value)) {
      const ids = successors(value);
      return ids.length === 1 ? ids[0] : gone();
    }
    if (Array.isArray(value) && value.length && value.every(isId)) {
      const ids = value.flatMap(successors);
      return ids.length ? ids : gone();
    }
    const isOptions = isRecord(value) && value.format === undefined && Array.isArray(value.cells);
    return isOptions ? { ...value, cells: this.translate(step, value.cells) } : value;
  }

  /** Without a call there are only the operations. Their coordinates are right only if the cells are where they were. */
  private repeat(step: OldStep): void {
    const { draft } = this;
    const { table } = draft;
    const [operation, ...others] = step.operations.filter((each) => !isRecordOfCall(each));
    if (others.length) gone();
    if (operation?.kind === "set") {
      const pieces = operation.cells.flatMap((name) =>
        this.successors(step, name).flatMap((each) => piecesOf(table, each)),
      );
      const live = [...new Set(pieces)].filter((piece) => table.isLive(piece));
      draft.run({ ...operation, cells: live.length ? namesOf(draft, live) : gone() });
    } else if (operation) draft.run(this.withPresentNames(step, operation));
  }

  private withPresentNames(step: OldStep, operation: Operation): Operation {
    const { table, tolerance } = this.draft;
    const present = withNames(operation, (name) => {
      const names = this.successors(step, name);
      return names.length === 1 ? names[0] : gone();
    });
    // A path follows the corners of its face.
    const hasMoved = (name: Name, i: number): boolean =>
      !(distance(boxOfName(table, name), step.boxes[i]) <= tolerance);
    return operation.kind !== "divide" && namesIn(present).some(hasMoved) ? gone() : present;
  }
}
