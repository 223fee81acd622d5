import type { GeoComplex } from "../../complex/geo-complex.js";
import { refuse } from "../../errors.js";
import { AffineSpace } from "../../geometry/affine-space.js";
import { axes, determinant, dot, norm, reject, sub, unit } from "../../geometry/vectors.js";
import type { Attributes, CellId, Json } from "../../types.js";
import { parseColor } from "../color.js";
import { FEATURE_KEY } from "../conventions.js";
import { quoteSome } from "../report.js";
import { fanCorner, type Triangle, triangulate } from "../triangulate.js";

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
  /** Vertex indices: the outline, then the holes. */
  rings: number[][];
  /** If this is a face turned over, the face as it was. */
  back?: Face;
  attributes: Attributes;
}

export interface Edge {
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
    const { complex } = job;
    const vertices = [...complex.cells(0)];
    const numbers = new Map(vertices.map((id, index) => [id, index]));
    const numberOf = (id: CellId) => numbers.get(id)!;
    this.positions = fitted(
      vertices.map((id) => complex.position(id)),
      dimension,
      job,
    );
    this.vertexAttributes = vertices.map((id) => complex.attributes(id));
    vertices.forEach((id, index) => complex.coboundary(id).length || this.looseVertices.push(index));
    for (const id of complex.cells(1)) {
      const [attributes, loose] = [complex.attributes(id), complex.coboundary(id).length === 0];
      if (!loose && !hasAny(attributes)) continue;
      const [from, to] = complex.boundary(id).toSorted((a, b) => a.sign - b.sign);
      this.edges.push({ from: numberOf(from.cell), to: numberOf(to.cell), attributes, loose });
    }
    this.faces = Array.from(cellsOf(complex, 2), (id) => ({
      id,
      rings: complex.rings(id).map((ring) => ring.map(numberOf)),
      attributes: complex.attributes(id),
    }));
  }

  /** A wall between two solids is in both, so that each is closed. A face has its solid's attributes under its own. */
  parts(): Part[] {
    const { complex } = this.job;
    const byId = new Map(this.faces.map((face) => [face.id, face]));
    const used = new Set<CellId>();
    const parts = Array.from(cellsOf(complex, 3), (id): Part => {
      const attributes = complex.attributes(id);
      const inherits = hasAny(attributes);
      const faces = complex.boundary(id).map(({ cell, sign }) => {
        used.add(cell);
        const own = byId.get(cell)!;
        const face = inherits ? { ...own, attributes: { ...attributes, ...own.attributes } } : own;
        return sign > 0 ? face : turnedOver(face);
      });
      return { faces: this.volume(faces) < 0 ? faces.map(turnedOver) : faces, attributes };
    });
    const loose = this.faces.filter((face) => !used.has(face.id));
    return loose.length ? [...parts, { faces: loose, attributes: {} }] : parts;
  }

  pointsOf(ring: readonly number[]): number[][] {
    return ring.map((vertex) => this.positions[vertex]);
  }

  /** As vertex indices. Both sides of a wall get the same triangles. */
  triangles({ rings, back }: Face): Triangle[] {
    if (back) return this.triangles(back).map(([a, b, c]) => [a, c, b]);
    if (rings.length === 1 && rings[0].length === 3) return [rings[0] as Triangle];
    const vertices = rings.flat();
    return triangulate(rings.map((ring) => this.pointsOf(ring))).map(([a, b, c]) => [
      vertices[a],
      vertices[b],
      vertices[c],
    ]);
  }

  /** The face's ring, started where a reader that draws polygons as fans gets it right, if there is such a corner. */
  fan({ rings }: Face): number[] | undefined {
    const corner = rings.length === 1 ? fanCorner(this.pointsOf(rings[0])) : -1;
    return corner < 0 ? undefined : rings[0].slice(corner).concat(rings[0].slice(0, corner));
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
  for (let dim = 0; dim <= complex.dimension; dim++)
    for (const id of complex.cells(dim))
      for (const [key, value] of Object.entries(complex.attributes(id)))
        if (key !== FEATURE_KEY && !isKept(dim, key, value)) lost.add(key);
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
