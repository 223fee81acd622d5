import { refuse } from "../../base/errors.js";
import type { Attributes, CellId, Json } from "../../base/types.js";
import type { GeoComplex } from "../../complex/geo-complex.js";
import {
  type Cell,
  cellOf,
  haveSameSign,
  opposite,
  signedLike,
  signOf,
  type Term,
  termOf,
} from "../../fold/table/incidence.js";
import { NONE } from "../../fold/table/pool.js";
import type { Table } from "../../fold/table/table.js";
import { cornerOf } from "../../fold/table/walk.js";
import { AffineSpace } from "../../geometry/affine-space.js";
import { axes, determinant, dot, norm, reject, sub, unit } from "../../geometry/vectors.js";
import { attributesOf } from "../../queries/attributes.js";
import { liveCells, rings } from "../../queries/topology.js";
import { parseColor } from "../color.js";
import { isBookkeeping } from "../conventions.js";
import { quoteSome } from "../report.js";
import { fanCorner, isWarped, type Triangle, triangulate } from "../triangulate.js";

/** What the writers are told. */
export interface Job {
  complex: GeoComplex;
  /** The format's name in messages. */
  title: string;
  binary?: boolean;
  colorBy?: string;
  warn: (message: string) => void;
}

export interface Face {
  id: CellId;
  cell: Cell;
  /** Vertex indices: the outline, then the holes. */
  rings: number[][];
  /** The vertex whose fan of triangles is the face's surface, which matters if it is warped. */
  apex: number;
  /** If this is a face turned over, the face as it was. */
  back?: Face;
  attributes: Attributes;
}

export interface Edge {
  cell: Cell;
  from: number;
  to: number;
  attributes: Attributes;
  /** Whether it bounds no face. */
  loose: boolean;
}

/** A solid with all its faces, wound outward, or the faces that bound no solid. */
export interface Part {
  faces: Face[];
  attributes: Attributes;
}

export const hasAny = (attributes: Attributes): boolean => Object.keys(attributes).length > 0;

/** A complex as mesh formats see it: numbered vertices, and faces as rings of them. */
export class Scene {
  readonly positions: number[][];
  readonly vertexCells: Cell[];
  readonly vertexAttributes: Attributes[];
  /** The vertices that bound no edge. */
  readonly looseVertices: number[] = [];
  /** Only those that faces do not account for: the loose ones, and those with attributes. */
  readonly edges: Edge[] = [];
  readonly faces: Face[];

  /** @param dimension How many coordinates a position gets. */
  constructor(
    private readonly job: Job,
    dimension: number,
  ) {
    const { table, ids } = job.complex;
    const vertices = (this.vertexCells = liveCells(table, 0));
    const numbers = new Int32Array(table.size);
    vertices.forEach((cell, index) => (numbers[cell] = index));
    this.positions = fitted(
      vertices.map((cell) => table.position(cell)),
      dimension,
      job,
    );
    this.vertexAttributes = vertices.map((cell) => attributesAt(table, cell));
    vertices.forEach((cell, index) => table.boundsLiveCell(cell) || this.looseVertices.push(index));
    for (const cell of liveCells(table, 1)) {
      const [attributes, loose] = [attributesAt(table, cell), !table.boundsLiveCell(cell)];
      if (!loose && !hasAny(attributes)) continue;
      const [from, to] = [tailOf(table, termOf(cell, 1)), tailOf(table, termOf(cell, -1))];
      this.edges.push({ cell, from: numbers[from], to: numbers[to], attributes, loose });
    }
    this.faces = liveCells(table, 2).map((cell) => ({
      id: ids.of(cell),
      cell,
      rings: ringsAsGiven(table, cell).map((ring) => ring.map((vertex) => numbers[vertex])),
      apex: numbers[cornerOf(table, cell)],
      attributes: attributesAt(table, cell),
    }));
  }

  /** A wall between two solids is in both, so that each is closed. A face has its solid's attributes under its own. */
  parts(): Part[] {
    const { table } = this.job.complex;
    const numbers = new Int32Array(table.size);
    this.faces.forEach(({ cell }, index) => (numbers[cell] = index));
    const used = new Uint8Array(table.size);
    const parts = liveCells(table, 3).map((solid): Part => {
      const attributes = attributesAt(table, solid);
      const inherits = hasAny(attributes);
      const faces = table.boundary(solid).map((term) => {
        used[cellOf(term)] = 1;
        const own = this.faces[numbers[cellOf(term)]];
        const face = inherits ? { ...own, attributes: { ...attributes, ...own.attributes } } : own;
        return signOf(term) > 0 ? face : turnedOver(face);
      });
      return { faces: this.volume(faces) < 0 ? faces.map(turnedOver) : faces, attributes };
    });
    const loose = this.faces.filter((face) => !used[face.cell]);
    return loose.length ? [...parts, { faces: loose, attributes: {} }] : parts;
  }

  pointsOf(ring: readonly number[]): number[][] {
    return ring.map((vertex) => this.positions[vertex]);
  }

  /** As vertex indices. Both sides of a wall get the same triangles, and a warped face those that it is measured by. */
  triangles(face: Face): Triangle[] {
    const { rings, back } = face;
    if (back) return this.triangles(back).map(([a, b, c]) => [a, c, b]);
    if (rings.length === 1 && rings[0].length === 3) return [rings[0] as Triangle];
    const isFlat = this.isFlat(face);
    const fan = isFlat ? undefined : this.fan(face);
    if (fan) return fan.slice(2).map((corner, k) => [fan[0], fan[k + 1], corner]);
    const vertices = rings.flat();
    const triangles = triangulate(rings.map((ring) => this.pointsOf(ring))).map(([a, b, c]): Triangle => [
      vertices[a],
      vertices[b],
      vertices[c],
    ]);
    if (isFlat) return triangles;
    this.job.warn("Warped faces that are concave are split along other diagonals than they are measured by.");
    // A reader that makes the face whole again takes the first corner for the apex.
    const at = Math.max(
      0,
      triangles.findIndex((triangle) => triangle.includes(face.apex)),
    );
    const first = triangles
      .splice(at, 1)
      .map((triangle) => startingAt(triangle, triangle.indexOf(face.apex)) as Triangle);
    return first.concat(triangles);
  }

  /** The face's ring, started where a reader that draws polygons as fans gets it right, if there is such a corner. */
  fan(face: Face): number[] | undefined {
    if (face.rings.length > 1) return undefined;
    if (face.rings[0].length === 3) return face.rings[0];
    const isFlat = this.isFlat(face);
    const ring = isFlat ? face.rings[0] : this.fromApex(face);
    const corner = fanCorner(this.pointsOf(ring));
    return corner < 0 || (corner > 0 && !isFlat) ? undefined : startingAt(ring, corner);
  }

  fromApex({ rings: [outline], apex }: Face): number[] {
    return startingAt(outline, outline.indexOf(apex));
  }

  private isFlat({ rings }: Face): boolean {
    return !isWarped(this.pointsOf(rings.flat()), this.job.complex.tolerance);
  }

  /** How far 32-bit floats would move a vertex, if that is more than a millionth of the size of it all. */
  singlePrecisionError(): number {
    let [error, extent] = [0, 0];
    for (const position of this.positions)
      position.forEach((x, axis) => {
        error = Math.max(error, Math.abs(Math.fround(x) - x));
        extent = Math.max(extent, Math.abs(x - this.positions[0][axis]));
      });
    return error > 1e-6 * extent ? error : 0;
  }

  warnOfRounding(): void {
    const error = this.singlePrecisionError();
    if (error)
      this.job.warn(
        `Binary ${this.job.title} has 32-bit coordinates, which moves vertices by up to ${error.toPrecision(2)}.`,
      );
  }

  /** Six times the signed volume that the faces enclose. */
  private volume(faces: Face[]): number {
    const origin = this.positions[faces[0].rings[0][0]];
    let sum = 0;
    for (const { rings } of faces) {
      const apex = sub(this.positions[rings[0][0]], origin);
      for (const ring of rings) {
        const arms = ring.map((vertex) => sub(this.positions[vertex], origin));
        for (let k = ring === rings[0] ? 2 : 0; k < arms.length; k++)
          sum += determinant([apex, arms.at(k - 1)!, arms[k]]);
      }
    }
    return sum;
  }
}

/** The ring as it is if `start` is -1. */
const startingAt = (ring: number[], start: number): number[] =>
  start > 0 ? ring.slice(start).concat(ring.slice(0, start)) : ring;

const NO_ATTRIBUTES: Attributes = Object.freeze({});

const attributesAt = (table: Table, cell: Cell): Attributes =>
  table.labelsOf(cell) === NONE ? NO_ATTRIBUTES : attributesOf(table, [cell]);

/** The vertex at which a signed edge starts. */
function tailOf(table: Table, edge: Term): Cell {
  const link = table.firstFacet(cellOf(edge));
  const first = table.term(link);
  return cellOf(haveSameSign(first, edge) ? table.term(table.nextFacet(link)) : first);
}

/** The oldest cell of its dimension that this one is a piece of, or else itself. */
export function originOf(table: Table, cell: Cell): Cell {
  while (table.parent(cell) !== NONE && table.dim(table.parent(cell)) === table.dim(cell)) cell = table.parent(cell);
  return cell;
}

/** The face's rings in the order and from the corners that it was made with, though a neighbour's cut split its sides. */
function ringsAsGiven(table: Table, face: Cell): Cell[][] {
  const boundary = table.boundary(face);
  if (boundary.length === 3) {
    const [a, b] = [tailOf(table, boundary[0]), tailOf(table, opposite(boundary[0]))];
    const [c, d] = [tailOf(table, boundary[1]), tailOf(table, opposite(boundary[1]))];
    return [[a, b, c === b ? d : c]];
  }
  const loops = rings(table, face);
  const ranks = new Map<string, number>();
  boundary.forEach((edge, rank) => ranks.set(`${tailOf(table, edge)} ${tailOf(table, opposite(edge))}`, rank));
  const [outline, ...holes] = loops.map((loop) => {
    const rank = loop.reduce(
      (least, to, k) => Math.min(least, ranks.get(`${loop.at(k - 1)} ${to}`) ?? least),
      boundary.length - 1,
    );
    const whole = signedLike(originOf(table, cellOf(boundary[rank])), boundary[rank]);
    return { rank, ring: startingAt(loop, loop.indexOf(tailOf(table, whole))) };
  });
  return [outline, ...holes.sort((a, b) => a.rank - b.rank)].map(({ ring }) => ring);
}

export const cellsOf = (complex: GeoComplex, dim: number): Iterable<CellId> =>
  dim > complex.dimension ? [] : complex.cells(dim);

const turnedOver = (face: Face): Face => ({
  ...face,
  back: face,
  rings: face.rings.map((ring) => ring.map((_, k) => ring.at(-k)!)),
});

/** Pads with zeros, or gives a flat complex, such as a section, coordinates in its own space. */
function fitted(points: number[][], dimension: number, { complex, title, warn }: Job): number[][] {
  if (complex.dimension === dimension || points.length === 0) return points;
  if (complex.dimension > dimension) {
    const span = AffineSpace.through(points, 4 * complex.tolerance).frame.basis;
    if (span.length > dimension)
      refuse(
        "wrong-dimension",
        `${title} holds ${dimension} dimensions, and this complex fills ${span.length}. Write a section of it.`,
      );
    // The new axes follow the old ones as far as they can, so that a plan keeps x and y, and an elevation has z up.
    const basis: number[][] = [];
    for (const axis of axes(complex.dimension)) {
      const direction = reject(sub(axis, reject(axis, span)), basis);
      if (basis.length < span.length && norm(direction) > 1e-3) basis.push(unit(direction));
    }
    if (dimension > 2)
      warn(`${title} holds ${dimension} dimensions: coordinates are given in the flat space that the complex lies in.`);
    points = points.map((point) => basis.map((direction) => dot(direction, point)));
  }
  return points.map((point) => Array.from({ length: dimension }, (_, axis) => point[axis] ?? 0));
}

export const isColor = (key: string, value: Json): boolean => key === "color" && parseColor(value) !== undefined;

/** Names the attributes that the file will not have. */
export function warnOfLostAttributes(
  { complex, title, warn }: Job,
  isKept: (dim: number, key: string, value: Json) => boolean,
): void {
  const lost = new Set<string>();
  const { table } = complex;
  for (let cell = 0; cell < table.size; cell++)
    if (table.isLive(cell) && table.labelsOf(cell) !== NONE)
      for (const [key, value] of table.labels.entries(table.labelsOf(cell)))
        if (!isBookkeeping(key) && !isKept(table.dim(cell), key, value)) lost.add(key);
  if (lost.size) warn(`${title} has no room for these attributes: ${quoteSome(lost)}.`);
}

/** A value as a name that stays on its line, and neither continues it nor starts a comment. */
export function nameOnOneLine(value: Json | undefined, { warn }: Job): string {
  if (value === undefined || value === null) return "";
  const text = typeof value === "string" ? value : JSON.stringify(value);
  const name = text
    .replace(/[\p{Cc}\u2028\u2029]/gu, " ")
    .trim()
    .replace(/(?<=^|\s)#(?=\s|$)|\\$/g, "_");
  if (name !== text)
    warn("Names were changed where they held line breaks, or other characters that would break their line.");
  return name;
}
