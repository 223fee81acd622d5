// What each kind of entity draws, in the coordinates of the block or the drawing that holds it.
import { add, addScaled, distance, norm, scale, sub, unit } from "../../geometry/vectors.js";
import { Placement } from "../bodies/placement.js";
import { cross } from "../build/surface.js";
import type { Report } from "../report.js";
import { type Arc, arcPoint, placeArc, TURN } from "./arcs.js";
import { facetsOfMesh, facetsOfPolygonMesh, facetsOfPolyface } from "./facets.js";
import type { DxfRecord } from "./records.js";
import { type Spline, splineOf } from "./splines.js";
import { plainText } from "./text.js";

export type Figure =
  /** `arcs[k]`, if there is one, leads from point k to the next. A closed path repeats its first point. */
  | { kind: "path"; points: number[][]; arcs?: (Arc | undefined)[] }
  | ({ kind: "spline" } & Spline)
  | { kind: "facet" | "point"; points: number[][] }
  | { kind: "text"; points: number[][]; text: string };

const [CLOSED, IS_3D, POLYGON_MESH, POLYFACE] = [1, 8, 16, 64];
const SPLINE_FRAME_VERTEX = 16;
const Z = [0, 0, 1];

export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export function placeFigure(figure: Figure, placement: Placement): Figure {
  if (placement === Placement.NONE) return figure;
  const points = figure.points.map((point) => placement.point(point));
  if (figure.kind !== "path") return { ...figure, points };
  return { ...figure, points, arcs: figure.arcs?.map((arc) => arc && placeArc(arc, placement)) };
}

function normalOf(entity: DxfRecord): number[] {
  const normal = entity.point(210, Z);
  return norm(normal) > 0 ? unit(normal) : Z;
}

/** Flat entities have axes of their own, which follow from their normal. CAD programs mirror them by turning it over. */
export function planeOf(entity: DxfRecord): Placement {
  const z = normalOf(entity);
  if (z[0] === 0 && z[1] === 0 && z[2] > 0) return Placement.NONE;
  const x = unit(cross(Math.abs(z[0]) < 1 / 64 && Math.abs(z[1]) < 1 / 64 ? [0, 1, 0] : Z, z));
  return new Placement([x, cross(z, x), z]);
}

/** Undefined for an entity that is neither line work, a surface nor text. */
export function figuresOf(entity: DxfRecord, report: Report): Figure[] | undefined {
  const flat = (figure: Figure) => [placeFigure(figure, planeOf(entity))];
  const facets = (rings: number[][][]): Figure[] => rings.map((points) => ({ kind: "facet", points }));
  switch (entity.type) {
    case "LINE":
      return [{ kind: "path", points: [entity.point(10), entity.point(11)] }];
    case "POINT":
      return [{ kind: "point", points: [entity.point(10)] }];
    case "CIRCLE":
    case "ARC": {
      const radius = Math.abs(entity.number(40));
      const [start, end] = entity.type === "ARC" ? [entity.number(50), entity.number(51)] : [0, 360];
      return flat(arcPath(entity.point(10), [radius, 0, 0], [0, radius, 0], radians(start), radians(end)));
    }
    case "ELLIPSE": {
      const major = entity.point(11);
      const minor = scale(cross(normalOf(entity), major), entity.number(40, 1));
      return [arcPath(entity.point(10), major, minor, entity.number(41), entity.number(42, TURN))];
    }
    case "LWPOLYLINE":
      return flat(lightPolyline(entity));
    case "POLYLINE": {
      const flags = entity.number(70);
      if (flags & POLYFACE) return facets(facetsOfPolyface(entity));
      if (flags & POLYGON_MESH) return facets(facetsOfPolygonMesh(entity));
      const vertices = entity.vertices.filter((vertex) => !(vertex.number(70) & SPLINE_FRAME_VERTEX));
      const points = vertices.map((vertex) => vertex.point(10));
      if (flags & IS_3D) return [bulgedPath(points, [], flags)];
      const elevation = entity.number(30);
      for (const point of points) point[2] = elevation || point[2];
      return flat(
        bulgedPath(
          points,
          vertices.map((vertex) => vertex.number(42)),
          flags,
        ),
      );
    }
    case "SPLINE": {
      const spline = splineOf(entity);
      if (spline) return [{ kind: "spline", ...spline }];
      report.tally("Splines without control points, drawn straight between their fit points", entity.where);
      return [bulgedPath(entity.points(11), [], entity.number(70))];
    }
    case "MLINE":
      return parallelLines(entity);
    case "3DFACE": {
      const corners = [entity.point(10), entity.point(11), entity.point(12)];
      return facets([[...corners, entity.point(13, corners[2])]]);
    }
    case "MESH":
      return facets(facetsOfMesh(entity));
    case "TEXT":
    case "ATTRIB": {
      const isAligned = entity.number(72) !== 0 && entity.text(11) !== undefined;
      return flat({ kind: "text", points: [entity.point(isAligned ? 11 : 10)], text: plainText(entity) });
    }
    case "MTEXT":
      return [{ kind: "text", points: [entity.point(10)], text: plainText(entity) }];
  }
}

function arcPath(center: number[], u: number[], v: number[], start: number, end: number): Figure {
  if (start === end || norm(u) === 0) return { kind: "path", points: [] };
  const remainder = (((end - start) % TURN) + TURN) % TURN;
  // Programs round 2π in the sixth decimal.
  const isWhole = Math.abs(end - start) > 1 && Math.min(remainder, TURN - remainder) < 1e-5;
  const arc = { center, u, v, start: start % TURN, sweep: isWhole ? TURN : remainder };
  const first = arcPoint(arc, arc.start);
  return { kind: "path", points: [first, isWhole ? first : arcPoint(arc, arc.start + arc.sweep)], arcs: [arc] };
}

function lightPolyline(entity: DxfRecord): Figure {
  const elevation = entity.number(38);
  const points: number[][] = [];
  const bulges: number[] = [];
  entity.codes.forEach((code, index) => {
    if (code === 10) points.push(entity.pointAt(index).with(2, elevation));
    if (code === 42 && points.length) bulges[points.length - 1] = entity.numberAt(index);
  });
  return bulgedPath(points, bulges, entity.number(70));
}

function bulgedPath(corners: number[][], bulges: number[], flags: number): Figure {
  const points = flags & CLOSED && corners.length ? [...corners, corners[0]] : corners;
  if (!bulges.some(Boolean)) return { kind: "path", points };
  return { kind: "path", points, arcs: points.slice(1).map((to, k) => bulgeArc(points[k], to, bulges[k] ?? 0)) };
}

/** A bulge is the tangent of a quarter of the arc's angle, and is positive for an arc that runs anticlockwise. */
function bulgeArc(from: number[], to: number[], bulge: number): Arc | undefined {
  if (Math.abs(bulge) < 1e-7 || distance(from, to) === 0) return undefined;
  const chord = sub(to, from);
  const center = addScaled(scale(add(from, to), 0.5), (1 / bulge - bulge) / 4, [-chord[1], chord[0], 0]);
  const u = sub(from, center);
  return { center, u, v: scale([-u[1], u[0], 0], Math.sign(bulge)), start: 0, sweep: 4 * Math.atan(Math.abs(bulge)) };
}

/** At each vertex of a multiline, each of its lines lists numbers, of which the first is its offset along the mitre. */
function parallelLines(entity: DxfRecord): Figure[] {
  const lines: number[][][] = [];
  let [vertex, mitre, line] = [[0, 0, 0], [0, 0, 0], 0];
  entity.codes.forEach((code, index) => {
    if (code === 11) [vertex, line] = [entity.pointAt(index), 0];
    if (code === 13) mitre = entity.pointAt(index);
    if (code === 74 && entity.codes[index + 1] === 41)
      (lines[line++] ??= []).push(addScaled(vertex, entity.numberAt(index + 1), mitre));
  });
  const isClosed = entity.number(71) & 2;
  return lines.map((points) => bulgedPath(points, [], isClosed ? CLOSED : 0));
}
