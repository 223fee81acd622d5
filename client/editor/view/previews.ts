// What is drawn over the cells and is not in the document: drafts, the pointer's feedback, and the other users.
import type { CellId, GeoComplex } from "../../../core/index.js";
import type { Peer } from "../../browser.js";
import { currentCells, endsOf, isCurrent, relatives, ringsOf, verticesOf } from "../model/cells.js";
import { cssColour } from "../model/colouring.js";
import type { CutDraft, Draft } from "../model/drafts.js";
import { formatNumber } from "../model/text.js";
import { add, cornersOf, distance, length, subtract, type Vec } from "../model/vectors.js";
import type { Feedback } from "../tools/tool.js";
import { crossings } from "./crossings.js";
import type { Pen } from "./pen.js";
import type { Scene } from "./scene.js";

/** A preview shows this many edges at most, so that it keeps up with the pointer. */
const MOST_EDGES = 1500;

/** A peer's colour is not trusted to be one. */
export const colourOfPeer = ({ color }: Peer): string => (color && /^#[0-9a-f]{6}$/i.test(color) ? color : "#64748b");

/** The edges at the vertices of some cells, as they would be after a move. */
function movedEdges(complex: GeoComplex, cells: CellId[], vector: Vec): Vec[][] {
  const vertices = verticesOf(complex, cells.slice(0, MOST_EDGES));
  const edges = [...vertices].slice(0, MOST_EDGES).flatMap((id) => complex.coboundary(id).map(({ cell }) => cell));
  const moved = (vertex: CellId) => add(complex.position(vertex), vector, vertices.has(vertex) ? 1 : 0);
  return Array.from(new Set(edges), (edge) => complex.boundary(edge).map(({ cell }) => moved(cell)));
}

function sweptEdges(complex: GeoComplex, cells: CellId[], vector: Vec): Vec[][] {
  const some = cells.slice(0, MOST_EDGES);
  const edges = new Set(some.flatMap((id) => (complex.dimOf(id) > 0 ? relatives(complex, id, 1) : [])));
  const copies = Array.from(edges, (edge) => endsOf(complex, edge).map((end) => add(end, vector)));
  const rails = Array.from(verticesOf(complex, some), (id) => [
    complex.position(id),
    add(complex.position(id), vector),
  ]);
  return [...copies.slice(0, MOST_EDGES), ...rails.slice(0, MOST_EDGES)];
}

function boxEdges(min: Vec, max: Vec): Vec[][] {
  const corners = cornersOf({ min: [...min], max: [...max] });
  return corners.flatMap((corner, index) =>
    min.flatMap((_, axis) => ((index >> axis) & 1 ? [] : [[corner, corners[index | (1 << axis)]]])),
  );
}

function paintCut(pen: Pen, scene: Scene, { normal, offset, cells, stroke }: CutDraft): void {
  const { complex, camera } = scene;
  const colour = cssColour(pen.theme.warning);
  if (stroke) pen.lines([stroke.map((point) => scene.toScreen(point))], { colour, width: 1.5, dashed: true });
  // Above three dimensions the slice is the preview.
  if (complex.dimension > 3) return;
  const targets = cells && new Set(cells.flatMap((id) => (complex.dimOf(id) > 2 ? complex.closure(id) : [id])));
  const within = (dim: number) =>
    crossings(scene, dim, normal, offset)
      .filter(({ cell }) => targets?.has(cell) ?? true)
      .map(({ ends }) => ends.map((end) => camera.toScreen(end)));
  const lines = within(2);
  pen.lines(lines, { colour, width: 2.5 });
  if (lines.length === 0) for (const [spot] of within(1).slice(0, MOST_EDGES)) pen.dot(spot, colour);
}

/** Paints a draft, and returns its size in words. */
export function paintDraft(pen: Pen, scene: Scene, draft: Draft): string | undefined {
  const colour = cssColour(draft.kind === "divide" ? pen.theme.warning : pen.theme.accent);
  const paint = (lines: Vec[][], fill?: number) =>
    pen.lines(
      lines.map((line) => line.map((point) => scene.toScreen(point))),
      { colour, width: 2, fill },
    );
  switch (draft.kind) {
    case "cut":
      return void paintCut(pen, scene, draft);
    case "box":
      paint(boxEdges(draft.min, draft.max));
      return subtract(draft.max, draft.min).map(formatNumber).join(" × ");
    case "move":
    case "extrude":
      paint((draft.kind === "move" ? movedEdges : sweptEdges)(scene.complex, draft.cells, draft.vector));
      return formatNumber(length(draft.vector));
    default: {
      const { points } = draft;
      paint([points], draft.kind === "polygon" ? 0.14 : undefined);
      for (const point of points) pen.dot(scene.toScreen(point), colour, 3);
      return points.length > 1 ? formatNumber(distance(...(points.slice(-2) as [Vec, Vec]))) : undefined;
    }
  }
}

function paintHover(pen: Pen, scene: Scene, { cell, owner }: NonNullable<Feedback["hover"]>): void {
  const { complex } = scene;
  if (!isCurrent(complex, cell) || !isCurrent(complex, owner)) return;
  const colour = cssColour(pen.theme.accent);
  const dim = complex.dimOf(cell);
  if (dim > 2 && complex.boundary(cell).length > MOST_EDGES / 4) return;
  const anchor = scene.shrink > 0 ? scene.drawing.anchorOf(owner) : undefined;
  if (dim === 0) return pen.dot(scene.toScreen(complex.position(cell), anchor), colour, 5);
  const lines = dim === 2 ? ringsOf(complex, cell) : relatives(complex, cell, 1).map((edge) => endsOf(complex, edge));
  pen.lines(
    lines.map((line) => line.map((point) => scene.toScreen(point, anchor))),
    { colour, width: dim === 1 ? 3 : 1.5, fill: dim === 2 ? 0.07 : undefined },
  );
}

export function paintFeedback(pen: Pen, scene: Scene, { hover, snap, area }: Feedback, size?: string): void {
  const colour = cssColour(pen.theme.accent);
  if (hover) paintHover(pen, scene, hover);
  if (area) {
    const { left, right, top, bottom } = area;
    const corners = [left, right, right, left].map((x, index) => ({ x, y: index < 2 ? top : bottom }));
    pen.lines([corners], { colour, fill: 0.08 });
  }
  if (!snap) return;
  const spot = scene.toScreen(snap.point);
  const caught = snap.kind !== "grid" && snap.kind !== "free";
  pen.dot(spot, colour, caught ? 5.5 : 3);
  const digits = Math.max(0, Math.min(15, Math.ceil(-Math.log10(scene.camera.pixel)) + 1));
  const place = snap.point.map((value) => Number(value.toFixed(digits))).join(", ");
  const text = `${size ?? place}${caught ? ` · ${snap.kind}` : ""}`;
  pen.tag(text, { x: spot.x + 14, y: spot.y + 22 }, pen.theme.text, pen.theme.ground);
}

const ARROW = [0, 0, 0, 15, 4, 11.5, 11, 11];

export function paintPeer(pen: Pen, scene: Scene, peer: Peer): void {
  const { complex } = scene;
  const { cursor, drag, name } = peer;
  const colour = colourOfPeer(peer);
  if (drag?.vector.length === complex.dimension) {
    const edges = movedEdges(complex, currentCells(complex, drag.cells), drag.vector);
    pen.lines(
      edges.map((ends) => ends.map((end) => scene.toScreen(end))),
      { colour, width: 2, dashed: true },
    );
  }
  if (cursor?.length !== complex.dimension) return;
  const { x, y } = scene.toScreen(cursor);
  const arrow = [0, 2, 4, 6].map((at) => ({ x: x + ARROW[at], y: y + ARROW[at + 1] }));
  pen.lines([arrow], { colour: "#ffffff", width: 3.5, fill: 0 });
  pen.lines([arrow], { colour, fill: 1 });
  pen.tag((name || "Someone").slice(0, 32), { x: x + 11, y: y + 25 }, colour, "#ffffff");
}
