// A draft is an edit that has not been made yet. The pointer and the typed forms both make drafts; the view previews them.
import { GeoComplexError, HyperPlane, type CellId, type EditableGeoComplex } from "../../../core/index.js";
import { normalOf, shapeOf, verticesOf } from "./cells.js";
import { AXES, noun } from "./text.js";
import { add, boundsOf, dot, length, mix, subtract, type Vec } from "./vectors.js";

export interface CutDraft {
  kind: "cut";
  normal: Vec;
  offset: number;
  /** By default, everything. */
  cells?: CellId[];
  /** The line as it was drawn. */
  stroke?: Vec[];
}

export type Draft =
  | CutDraft
  | { kind: "polygon"; points: Vec[] }
  | { kind: "divide"; points: Vec[]; faces?: CellId[] }
  | { kind: "box"; min: Vec; max: Vec }
  | { kind: "move" | "extrude"; cells: CellId[]; vector: Vec };

function refuse(message: string): never {
  throw new GeoComplexError("invalid-argument", message);
}

/** Divides the given faces, or else every face that the path runs through. */
function divide(complex: EditableGeoComplex, path: Vec[], faces?: CellId[]): void {
  const within = 16 * Math.max(complex.tolerance, length(path[0]) * Number.EPSILON);
  const { min, max } = boundsOf(path, within);
  const holdsPath = (face: CellId) => {
    if (complex.dimension !== 3) return true;
    const [corner, normal] = [complex.position(complex.vertices(face)[0]), normalOf(complex, face)];
    return path.every((point) => Math.abs(dot(subtract(point, corner), normal)) <= within);
  };
  let divided = 0;
  for (const face of faces ?? complex.search(min, max, { dim: 2 }).filter(holdsPath)) {
    try {
      complex.divide(face, path);
      divided++;
    } catch (error) {
      if (!(error instanceof GeoComplexError && error.code === "divides-nothing")) throw error;
    }
  }
  if (divided === 0) refuse("The line divides nothing: it must cross a face from one side to another.");
}

function cut(complex: EditableGeoComplex, { normal, offset, cells }: CutDraft): void {
  if (cells?.length === 0) refuse("The line crosses nothing: draw it over the cells that you want to cut.");
  const before = complex.counts().join();
  complex.cut(new HyperPlane(normal, offset), { cells });
  if (complex.counts().join() === before)
    refuse(`The cut misses ${cells ? "these cells" : "every cell"}, or only runs along a side.`);
}

function move(complex: EditableGeoComplex, cells: CellId[], vector: Vec): void {
  if (verticesOf(complex, cells).size === 0) refuse("Select what you want to move first.");
  complex.translate(cells, vector);
}

/** Whether a wall would be swept into a cell that it bounds, so that the new cell overlaps that one. */
function sweepsInwards(complex: EditableGeoComplex, wall: CellId, vector: Vec): boolean {
  const [dim, sides] = [complex.dimOf(wall), complex.coboundary(wall)];
  if (dim !== complex.dimension - 1 || sides.length === 0) return false;
  // The centroid of a face may lie outside it; that of one of its triangles cannot.
  const [a, b, c] = dim === 2 ? shapeOf(complex, wall, dim) : [];
  const inside = c ? mix(mix(a, b, 1 / 2), c, 1 / 3) : complex.centroid(wall);
  const entered = complex.locate(add(inside, vector, 1e-3));
  return sides.some(({ cell }) => entered.includes(cell));
}

function box(complex: EditableGeoComplex, min: Vec, max: Vec): void {
  const flat = min.findIndex((low, axis) => low === max[axis]);
  if (flat >= 0) refuse(`The box is flat: its corners must differ in ${AXES[flat]}.`);
  complex.addBox(min, max);
}

function extrude(complex: EditableGeoComplex, cells: CellId[], vector: Vec): void {
  if (cells.length === 0) refuse("Select what you want to extrude first.");
  if (cells.some((id) => sweepsInwards(complex, id, vector))) {
    refuse(
      `That would overlap the ${noun(complex.dimension)} on this side. Pull outwards, or move the wall with Select.`,
    );
  }
  // A room of a plan that is raised is still that room; what is pulled out of a wall is something new.
  const inherited = cells.map((id) => (complex.coboundary(id).length === 0 ? complex.attributes(id) : {}));
  complex.extrude(cells, vector).forEach((swept, index) => {
    for (const [key, value] of Object.entries(inherited[index])) complex.set(swept, key, value);
  });
}

/** "a face", "3 edges". */
export function countCells(complex: EditableGeoComplex, cells: CellId[]): string {
  const dims = new Set(cells.map((id) => complex.dimOf(id)));
  const [dim] = dims;
  if (dims.size !== 1) return `${cells.length} cells`;
  return cells.length === 1 ? `${dim === 1 ? "an" : "a"} ${noun(dim)}` : `${cells.length} ${noun(dim, 2)}`;
}

/** Makes the edit as one history entry, or throws and changes nothing. */
export function commitDraft(complex: EditableGeoComplex, draft: Draft): void {
  const entry = (label: string, edit: () => unknown) => void complex.transact(label, edit);
  switch (draft.kind) {
    case "polygon":
      return entry("Draw a polygon", () => complex.addPolygon(draft.points));
    case "box":
      return entry("Draw a box", () => box(complex, draft.min, draft.max));
    case "divide":
      return entry("Divide", () => divide(complex, draft.points, draft.faces));
    case "cut":
      return entry(`Cut ${draft.cells ? countCells(complex, draft.cells) : "everything"}`, () => cut(complex, draft));
    case "move":
      return entry(`Move ${countCells(complex, draft.cells)}`, () => move(complex, draft.cells, draft.vector));
    case "extrude":
      return entry(`Extrude ${countCells(complex, draft.cells)}`, () => extrude(complex, draft.cells, draft.vector));
  }
}
