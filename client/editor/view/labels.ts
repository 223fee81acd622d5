import type { CellId, GeoComplex } from "../../../core/index.js";
import { ringsOf } from "../model/cells.js";
import { formatNumber, nameOf } from "../model/text.js";
import { boundsOf, type Vec } from "../model/vectors.js";
import type { Camera } from "./camera.js";
import type { Pen } from "./pen.js";

interface Label {
  lines: string[];
  /** Of the first line, in pixels. */
  textWidth: number;
  point: Vec;
  /** The room for text, in the document's units. */
  width: number;
  height: number;
}

const MOST_LABELS = 250;

/** The stretches of a line at `level` on one axis that lie inside the rings. */
function stretches(rings: Vec[][], axis: number, level: number): [number, number][] {
  const crossed = rings
    .flatMap((ring) =>
      ring.flatMap((a, index) => {
        const b = ring[(index + 1) % ring.length];
        if (a[axis] < level === b[axis] < level) return [];
        return [a[1 - axis] + ((level - a[axis]) / (b[axis] - a[axis])) * (b[1 - axis] - a[1 - axis])];
      }),
    )
    .sort((a, b) => a - b);
  return crossed.flatMap((low, index) => (index % 2 ? [] : [[low, crossed[index + 1]] as [number, number]]));
}

/** A roomy place inside a face of a plan, whatever its shape. */
export function labelPlace(rings: Vec[][]): Omit<Label, "lines" | "textWidth"> {
  const { min, max } = boundsOf(rings[0]);
  let best = { point: min, width: 0, height: 0, room: 0 };
  for (const share of [0.5, 0.3, 0.7, 0.12, 0.88]) {
    const y = min[1] + share * (max[1] - min[1]);
    for (const [left, right] of stretches(rings, 1, y)) {
      const x = (left + right) / 2;
      const [bottom, top] = stretches(rings, 0, x).find(([low, high]) => low <= y && y <= high) ?? [y, y];
      const room = (right - left) * (top - bottom);
      const point = [x, (bottom + top) / 2, 0];
      if (room > best.room * 1.2) best = { point, width: right - left, height: top - bottom, room };
    }
  }
  return best;
}

/** The names and areas of the faces of a plan, wherever they fit. */
export class Labels {
  private readonly known = new Map<CellId, Label>();

  /** Without ids, all of them. */
  forget(ids?: Iterable<CellId>): void {
    if (!ids) this.known.clear();
    for (const id of ids ?? []) this.known.delete(id);
  }

  paint(pen: Pen, camera: Camera, complex: GeoComplex): void {
    for (const face of this.facesInView(camera, complex)) {
      const { lines, point, width, height, textWidth } = this.known.get(face) ?? this.make(pen, complex, face);
      const count = Math.min(lines.length, Math.floor(height / camera.pixel / 17));
      if (count === 0 || textWidth + 8 > width / camera.pixel) continue;
      const { x, y } = camera.toScreen(point);
      for (let index = 0; index < count; index++) {
        const style = index === 0 && lines.length > 1 ? { weight: 600 } : { weight: 400, size: 11 };
        pen.text(lines[index], { x, y: y + (index - (count - 1) / 2) * 15 }, pen.theme.text, style);
      }
    }
  }

  private facesInView(camera: Camera, complex: GeoComplex): Iterable<CellId> {
    const count = complex.counts()[2];
    if (count <= MOST_LABELS) return complex.cells(2);
    // A small probe tells whether the faces are too dense for labels, at a fraction of the cost of finding them all.
    const within = (share: number) => {
      const corner = (sign: number) =>
        camera.fromScreen({ x: (camera.width / 2) * (1 + sign * share), y: (camera.height / 2) * (1 - sign * share) });
      return complex.search(corner(-1).slice(0, 2), corner(1).slice(0, 2), { dim: 2 });
    };
    const faces = within(0.1).length > 12 ? [] : within(1);
    return faces.length <= MOST_LABELS ? faces : [];
  }

  private make(pen: Pen, complex: GeoComplex, face: CellId): Label {
    const area = complex.measure(face);
    // A room's area in square degrees tells nobody anything.
    const lines = [nameOf(complex, face).slice(0, 80), area < 1e-5 ? "" : formatNumber(area)].filter(Boolean);
    const label = { ...labelPlace(ringsOf(complex, face)), lines, textWidth: pen.measure(lines[0] ?? "", 12, 600) };
    this.known.set(face, label);
    return label;
  }
}
