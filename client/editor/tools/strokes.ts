// The tools that take two points: a drag, or two clicks.
import type { CellId } from "../../../core/index.js";
import { isCurrent, topCells } from "../model/cells.js";
import type { Draft } from "../model/drafts.js";
import { boundsOf, cross, distance, dot, resize, subtract, unit, type Vec } from "../model/vectors.js";
import type { Spot } from "../view/camera.js";
import { crossings } from "../view/crossings.js";
import { snap, UP } from "../view/snapping.js";
import { snapPointer, type Pointer, type Tool, type ToolContext } from "./tool.js";

/** `start` may be put in another place, now that the other end is known. */
type Placing = (start: Vec, pointer: Pointer) => Vec;

function strokeTool(context: ToolContext, draftOf: (start: Vec, end: Vec) => Draft, place?: Placing): Tool {
  const { session } = context;
  let first: Vec | undefined;
  const draftAt = (pointer: Pointer) => {
    const start = first && (place?.(first, pointer) ?? first);
    const end = snapPointer(context, pointer, start && { plane: { point: start, normal: UP } }).point;
    return start && distance(start, end) > 0 ? draftOf(start, end) : undefined;
  };
  const hover = (pointer: Pointer) => {
    const draft = draftAt(pointer);
    if (first) session.draft.value = draft;
  };
  const click = (pointer: Pointer) => {
    const draft = draftAt(pointer);
    if (draft) session.commit(draft);
    first = first ? undefined : snapPointer(context, pointer).point;
  };
  return {
    hover,
    click,
    drag(pointer) {
      // A finger does not hover, so its earlier tap shows no preview, and must not become this drag's start.
      if (!first || !session.draft.peek()) first = snapPointer(context, pointer).point;
      return { move: hover, end: click };
    },
  };
}

export function boxTool(context: ToolContext): Tool {
  const draftOf = (start: Vec, end: Vec): Draft => {
    const flat = start.length === 3 && Math.abs(end[2] - start[2]) < context.scene.camera.pixel;
    const opposite = flat ? end.with(2, start[2] + context.session.boxHeight.peek()) : end;
    return { kind: "box", ...boundsOf([start, opposite]) };
  };
  return strokeTool(context, draftOf);
}

/** The cells that the plane crosses under the stroke, so that a wall drawn in one room does not run through the house. */
function cellsUnder({ scene }: ToolContext, stroke: Vec[], normal: Vec, offset: number): CellId[] {
  const { complex, camera } = scene;
  const [from, to] = stroke.map((point) => scene.toScreen(point));
  const reach = Math.hypot(to.x - from.x, to.y - from.y);
  const along = ({ x, y }: Spot) => ((x - from.x) * (to.x - from.x) + (y - from.y) * (to.y - from.y)) / reach;
  const cells = new Set<CellId>();
  const faces = crossings(scene, 2, normal, offset);
  for (const { cell, ends } of faces.length > 0 ? faces : crossings(scene, 1, normal, offset)) {
    const [a, b] = ends.map((end) => along(camera.toScreen(end)));
    if (Math.max(a, b) > 1 && Math.min(a, b) < reach - 1 && isCurrent(complex, cell)) cells.add(cell);
  }
  return [...new Set([...cells].flatMap((cell) => topCells(complex, cell)))];
}

export function cutTool(context: ToolContext): Tool {
  const { session, scene } = context;
  const draftOf = (start: Vec, end: Vec): Draft => {
    const { back } = scene.camera;
    const run = subtract(end, start);
    const upright = session.uprightCut.peek() && Math.abs(back[2]) > 0.15 && Math.hypot(run[0], run[1]) > 0;
    const normal = unit(resize(cross(run, upright ? UP : back), start.length));
    const [offset, stroke, selection] = [dot(normal, start), [start, end], session.selection.peek()];
    const cells = selection.length > 0 ? selection : cellsUnder(context, stroke, normal, offset);
    return { kind: "cut", normal, offset, stroke, cells };
  };
  // A stroke that begins beside a solid is raised to the solid's top, so that the cut runs where the line is seen.
  const raise: Placing = (start, pointer) => {
    const spot = scene.toScreen(start);
    if (start.length < 3 || [0, 1, 2].some((dim) => scene.hits(dim, spot, true).length > 0)) return start;
    const middle = { x: (spot.x + pointer.x) / 2, y: (spot.y + pointer.y) / 2 };
    const free = pointer.alt || !session.snapping.peek();
    return snap(scene, spot, { plane: { point: snap(scene, middle, { free: true }).point, normal: UP }, free }).point;
  };
  return strokeTool(context, draftOf, raise);
}
