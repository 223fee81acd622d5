import type { Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import { regionOf } from "../table/regions.js";
import { ofDim, verticesOf } from "../table/walk.js";
import { AffineFrame, along, minus, type Vec } from "./arithmetic.js";
import { toleranceAmong } from "./flatland.js";
import type { Move } from "./operations.js";
import type { Step } from "./step.js";
import { reportIfStrayed } from "./straying.js";

/** Far above any recorded coordinate, and far below where differences overflow. */
const MAX_FITTED = 1e100;

/** Carries points along as the frame's corners are shifted. A point that would fly off stays. */
export function follow(frame: AffineFrame, shifts: readonly Vec[], point: Vec): Vec {
  const moved = frame.weights(point).reduce<Vec>((sofar, weight, i) => along(sofar, weight, shifts[i]), point);
  return moved.every((x) => Math.abs(x) < MAX_FITTED) ? moved : point;
}

export function move(step: Step, { vertices, positions, star }: Move): void {
  const { table } = step;
  const targets = new Map<Cell, Vec>();
  vertices.forEach((name, i) => {
    for (const vertex of step.pieces(name)) {
      step.checkNotRemoved(vertex);
      const mover = table.places.mover(table.place(vertex));
      if (!step.saw(mover) && table.position(vertex).some((x, axis) => x !== positions[i][axis]))
        step.clash("position", vertex, mover, undefined, table.position(vertex));
      targets.set(vertex, positions[i]);
    }
  });
  // Whatever lies inside a cell of the star is something that the author had not seen.
  const regions = star.map((name) => regionOf(table, name));
  for (const region of regions) if (region.length > 1) carryInterior(step, region, targets);
  for (const [vertex, point] of targets) table.moveTo(vertex, point, step.operation);
  regions.forEach((region, i) => {
    if (star[i].dim !== 2 || region.length < 2) return;
    const cutter = region.map((cell) => table.makerOf(cell)).find((maker) => !step.saw(maker));
    reportIfStrayed(step, region, cutter ?? NONE);
  });
}

function carryInterior(step: Step, region: readonly Cell[], targets: Map<Cell, Vec>): void {
  const { table } = step;
  const unseen = new Set(ofDim(table, region, 0).filter((vertex) => !targets.has(vertex)));
  const rim = unseen.size ? verticesOf(table, region).filter((vertex) => !unseen.has(vertex)) : [];
  if (!rim.length) return;
  const points = rim.map((vertex) => table.position(vertex));
  const frame = new AffineFrame(points, toleranceAmong(table, rim, step.source.tolerance));
  const shifts = frame.corners.map((corner) => minus(targets.get(rim[corner]) ?? points[corner], points[corner]));
  for (const vertex of unseen) targets.set(vertex, follow(frame, shifts, table.position(vertex)));
}
