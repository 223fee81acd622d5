// Drags whose wall a concurrent edit took away. The move itself may go through, as the wall's ends belong to other walls too.
import { addTo } from "../base/collections.js";
import type { Operation } from "../fold/operations/rules.js";
import { saw } from "../fold/order/causality.js";
import type { LogEvent } from "../fold/order/event.js";
import { DEPENDENT, Rare } from "../fold/table/cells.js";
import { cellOf, type Cell } from "../fold/table/incidence.js";
import { ABSORBED, UNITED } from "../fold/table/layout.js";
import type { Name } from "../fold/table/name.js";
import { NONE } from "../fold/table/pool.js";
import { cellsNamed, piecesOf, regionOf, throughJoins } from "../fold/table/regions.js";
import type { Table } from "../fold/table/table.js";
import { ofDim, verticesOf } from "../fold/table/walk.js";
import type { Ids } from "../queries/ids.js";
import type { Conflict } from "./conflicts.js";
import type { Contests } from "./contests.js";
import { named } from "./entries.js";

/** `listed` are the conflicts that the fold met: two entries are not set against each other twice. */
export function lostDrags(contests: Contests, ids: Ids, listed: readonly Conflict[]): Conflict[] {
  const { table, log } = contests;
  const pairs = new Set(listed.map(({ entries }) => [...entries].sort().join("+")));
  const groups = new Map<string, { drag: LogEvent; taker: LogEvent; wall: Cell }[]>();
  for (const { first, end } of contests.rounds)
    for (const drag of log.order.slice(first, end)) {
      if (!contests.mayMove(drag)) continue;
      for (const wall of contests.operationsOf(drag).flatMap((operation) => draggedAndGone(table, operation)))
        for (const taker of new Set(
          [...takersOf(table, wall), ...removalsLeftBehind(contests, drag)].map((operation) =>
            contests.eventOf(operation),
          ),
        )) {
          const isKnown = (event: LogEvent): boolean =>
            saw(drag, event) || (saw(event, drag) && wasMeant(contests, event, wall));
          if (!taker || isKnown(taker) || pairs.has([drag.id, taker.id].sort().join("+"))) continue;
          addTo(groups, `${taker.id} ${drag.writer}`, { drag, taker, wall });
        }
    }
  return [...groups.values()].map((losses) => {
    const [{ drag, taker }] = losses;
    const walls = [...new Set(losses.map(({ wall }) => wall))];
    const isRemoved = walls.every((wall) => !table.is(wall, ABSORBED));
    const beside = isRemoved
      ? []
      : throughJoins(
          table,
          walls.flatMap((wall) => table.coboundary(wall).map(cellOf)),
        );
    const events = [...new Set([taker, ...losses.map((loss) => loss.drag)])].sort((a, b) => a.position - b.position);
    return {
      id: `taken:${drag.id}+${taker.id}`,
      kind: isRemoved ? "removed" : "yielded",
      message: `${named(taker)} took away what ${named(drag)} moved meanwhile.`,
      entries: events.map(({ id }) => id),
      cells: ids.all([...walls, ...beside.filter((cell) => table.isLive(cell))]),
    };
  });
}

/** The pieces, no longer live, of the highest cells that an operation moved whole. */
function draggedAndGone(table: Table, operation: Operation): Cell[] {
  if (operation.kind !== "push" && operation.kind !== "shift" && operation.kind !== "move") return [];
  let names = operation.kind === "push" ? operation.walls : [];
  if (operation.kind === "shift" && operation.motion.kind === "drag") names = operation.motion.walls;
  if (operation.kind !== "push" && !names.length) {
    const moved = new Set(operation.vertices.flatMap((name) => piecesOf(table, name)));
    const isWhole = (name: Name): boolean => {
      const region = regionOf(table, name);
      const inside = new Set(region);
      return region.length > 0 && verticesOf(table, region).every((vertex) => moved.has(vertex) || inside.has(vertex));
    };
    const whole = [...operation.vertices, ...operation.star.filter(isWhole)];
    const top = whole.reduce((most, { dim }) => Math.max(most, dim), 0);
    names = whole.filter(({ dim }) => dim === top);
  }
  return names.flatMap((name) => {
    const pieces = piecesOf(table, name);
    // The parts of a join move on as its whole.
    const isGone = (piece: Cell): boolean => !table.isLive(piece) && table.getRare(piece, Rare.whole) === NONE;
    return pieces.length ? pieces.filter(isGone) : ofDim(table, cellsNamed(table, name), name.dim);
  });
}

/** The operations that did away with a cell: a join or a push, or the removals of it and of what it bounded. */
function takersOf(table: Table, cell: Cell): number[] {
  if (table.is(cell, ABSORBED)) return [table.getRare(cell, Rare.absorber)];
  return [cell, ...table.users(cell)].map((each) => table.removal(each));
}

/** A push leaves a removed room where it was. The removal still counts against the wall, should its other room go too. */
function removalsLeftBehind(contests: Contests, { position }: LogEvent): number[] {
  const { table } = contests;
  const [first, end] = [position, position + 1].map((each) => table.cellsBefore(contests.startOf(each)));
  const stubs = Array.from({ length: end - first }, (_, i) => first + i).filter(
    (cell) => table.removal(cell) === DEPENDENT,
  );
  return stubs.flatMap((stub) => table.users(stub).map((room) => table.removal(room)));
}

/** False for a wall that a join took along only because of what others had done to its parts. */
function wasMeant(contests: Contests, taker: LogEvent, wall: Cell): boolean {
  const { table } = contests;
  const join =
    contests.operationsOf(taker)[table.is(wall, UNITED) ? table.indexOf(table.getRare(wall, Rare.absorber)) : NONE];
  if (join?.kind !== "unite" || join.walls[0]?.dim !== table.dim(wall)) return true;
  return join.walls.some((name) => piecesOf(table, name).includes(wall));
}
