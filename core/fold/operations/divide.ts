// The author has split the face's edges and clipped the path, so the fold meets only the walls of concurrent edits.
import { addTo } from "../../base/collections.js";
import { AffineFrame, between, minus, type Vec } from "../math/arithmetic.js";
import { doubled } from "../math/chains.js";
import { splitEdge } from "../math/cutter.js";
import { encloses } from "../math/enclosure.js";
import { Flatland, toleranceAmong } from "../math/flatland.js";
import { adopt, makeInside, separate } from "../math/separate.js";
import { DEPENDENT } from "../table/cells.js";
import { cellOf, termOf, type Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import { piecesOf, regionOf } from "../table/regions.js";
import { contactsOf, flood, ofDim, verticesOf, withInterior } from "../table/walk.js";
import { follow } from "./move.js";
import { nameNewCells } from "./naming.js";
import type { Step } from "./step.js";
import { endsOf, meetMove, unseenMover } from "./straying.js";
import type { Name } from "../table/name.js";
import type { Rule } from "./rule.js";

export interface Divide {
  kind: "divide";
  face: Name;
  /** Vertices that span the face, and where the author saw them: the path's own points follow them. */
  corners: readonly Name[];
  cornerPositions: readonly Vec[];
  /** A path's nodes are these vertices, then these points. */
  vertices: readonly Name[];
  points: readonly Vec[];
  segments: readonly (readonly [from: number, to: number])[];
  /** One edge of the face for each piece. */
  anchors: readonly Name[];
}

export const divide: Rule<Divide> = {
  code: 2,
  version: 1,
  write(out, { face, corners, cornerPositions, vertices, points, segments, anchors }) {
    out.name(face);
    out.names(corners);
    for (const position of cornerPositions) out.numbers(position);
    out.names(vertices);
    out.list(points, (point) => out.numbers(point));
    out.list(segments, (ends) => ends.forEach((node) => out.bytes.uint(node)));
    out.names(anchors);
  },
  read(input) {
    const face = input.name(2);
    const corners = input.names(0);
    const cornerPositions = corners.map(() => input.point());
    const vertices = input.names(0);
    const points = input.bytes.list(() => input.point());
    const node = (): number => input.bytes.below(vertices.length + points.length);
    const segments = input.bytes.list(() => [node(), node()] as const);
    return { kind: "divide", face, corners, cornerPositions, vertices, points, segments, anchors: input.names(1) };
  },
  apply: applyDivide,
};

/** The atoms are the pieces, one for each anchor, then the segments, then the points. */
function applyDivide(step: Step, operation: Divide): void {
  const { table, blades } = step;
  const { segments, anchors } = operation;
  const firstPiece = table.atoms.add(anchors.length + segments.length + operation.points.length);
  const firstSegment = firstPiece + anchors.length;
  const region = step.region(operation.face);
  const faces = ofDim(table, region, 2);
  const nodes = operation.vertices.map((name) => step.pieces(name)[0]);
  if (!faces.length || nodes.some((node) => node === undefined)) return step.clash("missing", NONE);
  for (const face of faces) step.checkNotRemoved(face);
  const mover = faces.map((face) => unseenMover(step, face)).find((found) => found !== NONE);

  const flat = new Flatland(
    blades.of(faces[0]),
    toleranceAmong(table, verticesOf(table, faces), step.source.tolerance),
  );
  const positions = [...nodes.map((node) => table.position(node)), ...presentPoints(step, operation, flat.tolerance)];
  const walls = ofDim(table, region, 1);
  const joints = ofDim(table, region, 0);
  for (const [from, to] of segments)
    for (const wall of walls) {
      if (table.firstChild(wall) !== NONE) continue;
      const [a, b] = endsOf(table, wall);
      const t = flat.meeting(positions[from], positions[to], a, b);
      if (t === undefined) continue;
      const { middle, first, second } = splitEdge(table, wall, t);
      joints.push(middle);
      walls.push(first, second);
    }

  const homeOf = (point: Vec): Cell =>
    (faces.length > 1 ? faces.find((face) => encloses(table, table.boundary(face), point, flat.axes)) : undefined) ??
    faces[0];
  const path = new Map<Cell, number>();
  operation.points.forEach((_, i) => {
    const point = positions[nodes.length];
    const joint = joints.find((each) => !path.has(each) && flat.same(table.position(each), point));
    const node = joint ?? table.makeVertex(table.places.add(point), homeOf(point));
    path.set(node, firstSegment + segments.length + i);
    nodes.push(node);
  });
  const added = new Map<Cell, Cell[]>();
  segments.forEach(([from, to], i) => {
    const others = joints.filter((joint) => joint !== nodes[from] && joint !== nodes[to]);
    const stops = [
      nodes[from],
      ...flat.stops(positions[from], positions[to], others, (v) => table.position(v)),
      nodes[to],
    ];
    for (let k = 1; k < stops.length; k++) {
      const [a, b] = [stops[k - 1], stops[k]];
      if (k > 1 && !path.has(a)) path.set(a, firstSegment + i);
      if (a === b) continue;
      const spans = (wall: Cell): boolean => table.facets(wall).every((end) => end === a || end === b);
      let edge = walls.find((wall) => table.firstChild(wall) === NONE && spans(wall));
      if (edge === undefined) {
        const home = homeOf(between(table.position(a), table.position(b), 0.5));
        addTo(added, home, (edge = table.make(1, [termOf(a, -1), termOf(b, 1)], home)));
      }
      if (!path.has(edge)) path.set(edge, firstSegment + i);
    }
  });

  for (const face of faces.filter((each) => table.firstChild(each) !== NONE)) {
    const blade = blades.of(face);
    const regions = separate(blades, [...table.boundary(face), ...doubled(added.get(face) ?? [])], () => blade);
    const pieces = regions.map((each) => makeInside(table, face, 2, each));
    adopt(blades, pieces, contactsOf(table, face));
    table.replace(face, pieces);
  }
  for (const [cell, atom] of path) table.atoms.tag(cell, atom);
  hideSlits(step, [...path.keys()], faces[0]);

  const rest = new Set(regionOf(table, operation.face).filter((cell) => !path.has(cell)));
  const inRest = (cell: Cell): boolean => rest.has(cell);
  anchors.forEach((anchor, i) => {
    const seeds = step.pieces(anchor).flatMap((edge) => table.coboundary(edge).map(cellOf));
    const piece = withInterior(table, flood(table, seeds, inRest), inRest);
    if (!piece.size) step.clash("path", faces[0]);
    for (const cell of piece) if (rest.delete(cell)) table.atoms.tag(cell, firstPiece + i);
  });
  nameNewCells(table, step.operation);
  if (mover !== undefined) meetMove(step, regionOf(table, operation.face), mover);
}

/** The path's own points: exactly as drawn, unless the face's corners have been moved since. */
function presentPoints(
  { table }: Step,
  { corners, cornerPositions, points }: Divide,
  tolerance: number,
): readonly Vec[] {
  if (!corners.length) return points;
  const frame = new AffineFrame(cornerPositions, tolerance);
  const shifts = frame.corners.map((corner) => {
    const [vertex] = piecesOf(table, corners[corner]);
    const shift = minus(
      vertex === undefined ? cornerPositions[corner] : table.position(vertex),
      cornerPositions[corner],
    );
    return shift.map((x) => (Math.abs(x) > tolerance ? x : 0));
  });
  return points.map((point) => follow(frame, shifts, point));
}

/** A stretch of the path that parts nothing is kept as a contact, but is no live cell. */
function hideSlits(step: Step, path: Cell[], face: Cell): void {
  const { table } = step;
  const firstNew = table.cellsBefore(step.operation);
  const edges = ofDim(table, path, 1);
  if (edges.some((edge) => table.firstCoface(edge) === NONE)) step.clash("path", face);
  for (const cell of [...edges, ...ofDim(table, path, 0)]) {
    if (cell >= firstNew && table.removal(cell) === NONE) table.setRemoval(cell, DEPENDENT);
    table.settle(cell);
  }
}
