import { ROUNDING } from "../../base/rounding.js";
import type { Attributes, Snapshot } from "../../base/types.js";
import { distance } from "../../geometry/vectors.js";
import { assemblePart, joinParts } from "../bodies/join-parts.js";
import { withAttributes } from "../bodies/parts.js";
import { assemble } from "../build/assemble.js";
import { boxAround } from "../build/boxes.js";
import { splitAtJunctions } from "../build/junctions.js";
import { Mesh } from "../build/mesh.js";
import { precisionOf } from "../build/precision.js";
import { weld } from "../build/weld.js";
import { ALTITUDE, LAYER } from "../conventions.js";
import { findLayers, type ImportJob, type Reading } from "../exchange/reading.js";
import { ringArea } from "../read/polygon.js";
import { Report } from "../report.js";
import { arcPoint, ArcSampler } from "./arcs.js";
import { Drawing } from "./drawing.js";
import { type Drawn, expand } from "./expand.js";
import type { Figure } from "./figures.js";
import { sampleSpline } from "./splines.js";

/** As fractions of the drawing's size: how far apart the ends of lines may be and still meet, and a chord from its arc. */
const [SLOPPINESS, ARC_DEVIATION] = [1e-7, 1e-4];

export async function readDxf(job: ImportJob): Promise<Reading> {
  const { report } = job;
  const drawing = new Drawing(job.bytes, report);
  const { layers } = drawing;
  const all = expand(drawing, job.chosen && findLayers(job.chosen, layers), report);
  const ofKind = (...kinds: Figure["kind"][]) => all.filter(({ figure }) => kinds.includes(figure.kind));
  const [lineWork, facets, texts] = [ofKind("path", "spline", "point"), ofKind("facet"), ofKind("text")];
  if (!job.fill) report.tally("Texts left out", undefined, texts.length);

  const outlines = new Outlines(lineWork, job);
  const isModel = facets.length > 0 && (facets.length >= lineWork.length || facets[0].notes !== undefined);
  if (isModel && !job.fill) return { snapshot: modelOf(facets, lineWork, outlines, job), layers, unit: drawing.unit };
  report.tally(
    "Faces of 3D meshes left out of the plan (choose their layers alone to read them)",
    undefined,
    facets.length,
  );
  let snapshot = planOf(lineWork, outlines, report);
  if (job.fill) {
    const { withRooms } = await import("./rooms.js");
    const labels = texts.flatMap(({ figure }) =>
      figure.kind === "text" ? { text: figure.text, at: figure.points[0] } : [],
    );
    snapshot = withRooms(snapshot, job.fill === true ? 0 : job.fill, labels, report);
  }
  return { snapshot, layers, unit: drawing.unit };
}

/** Gives each figure as straight segments, and knows the scale of the drawing. */
class Outlines {
  readonly tolerance: number;
  private readonly deviation: number;
  private readonly arcs: ArcSampler;

  constructor(lineWork: Drawn[], { tolerance, arcTolerance }: ImportJob) {
    const paths = lineWork.flatMap(({ figure }) => (figure.kind === "path" ? figure : []));
    const middles = paths.flatMap(({ arcs = [] }) =>
      arcs.flatMap((arc) => (arc ? [arcPoint(arc, arc.start + arc.sweep / 2)] : [])),
    );
    const box = boxAround([...lineWork.flatMap(({ figure }) => figure.points), ...middles]);
    const size = Math.max(box[2] - box[0], box[3] - box[1], 0) || 1;
    const noise = lineWork.length ? ROUNDING * Math.max(...box.map(Math.abs)) : 0;
    // One stray line far away must not make the tolerance swallow the rest, so it stays well below the short segments.
    const lengths = Float64Array.from(
      paths.flatMap(({ points }) => points.slice(1).map((to, k) => distance(points[k], to))),
    );
    const sorted = lengths.filter((length) => length > noise).sort();
    const short = sorted[Math.floor(sorted.length / 4)] ?? Infinity;
    this.tolerance =
      tolerance ?? Number(Math.max(noise, Math.min(SLOPPINESS * size, short / 1000), 1e-100).toPrecision(2));
    this.deviation = Math.max(arcTolerance ?? ARC_DEVIATION * size, noise);
    this.arcs = new ArcSampler(
      paths.flatMap(({ points }) => points),
      this.deviation,
      this.tolerance,
    );
  }

  of(figure: Figure): number[][] {
    if (figure.kind === "spline") return sampleSpline(figure, this.deviation);
    if (figure.kind !== "path" || !figure.arcs) return figure.points;
    const { points, arcs } = figure;
    return points.flatMap((point, k) => (arcs[k] ? [point, ...this.arcs.cornersOf(arcs[k])] : [point]));
  }
}

/** Layer 0 is where we write the cells that have no layer. */
const attributesOf = ({ layer, notes }: Drawn): Attributes | undefined =>
  !notes || layer !== "0" ? { ...notes?.attributes, [LAYER]: layer } : notes.attributes;

function addLineWork(mesh: Mesh, drawn: Drawn, vertices: number[]): void {
  if (drawn.figure.kind === "point") mesh.addPoint(vertices[0], attributesOf(drawn));
  else mesh.addPolyline(vertices, attributesOf(drawn));
}

function planOf(lineWork: Drawn[], outlines: Outlines, report: Report): Snapshot {
  const { tolerance } = outlines;
  const mesh = new Mesh(2);
  const hasHeights = lineWork.some(({ figure }) => figure.points.some((point) => Math.abs(point[2]) > tolerance));
  const vertexAt = ([x, y, z]: number[]) => {
    mesh.coordinates.push(x, y);
    return mesh.endVertex(hasHeights ? { [ALTITUDE]: z } : undefined);
  };
  // The closed polylines that we wrote for faces become those faces again.
  let outline: Drawn | undefined;
  const endFace = () => outline && mesh.endFace(attributesOf(outline));
  for (const drawn of lineWork) {
    const points = outlines.of(drawn.figure);
    if (points.length < 2 && drawn.figure.kind !== "point") continue;
    const { face, hole = false } = drawn.notes ?? {};
    const isRing = face !== undefined && points.length > 3 && distance(points[0], points.at(-1)!) <= tolerance;
    if (!isRing || (hole && face !== outline?.notes?.face)) {
      addLineWork(mesh, drawn, points.map(vertexAt));
      continue;
    }
    if (!hole) {
      endFace();
      outline = drawn;
    }
    const ring = points.slice(0, -1);
    mesh.addRing((ringArea(ring) < 0 === hole ? ring : ring.reverse()).map(vertexAt));
  }
  endFace();

  // Once lines are broken where others end on them, what is drawn twice is the same segment twice, which is kept once.
  // Such meetings are the rule in a drawing, and nothing to warn of.
  const quiet = new Report();
  const { remains } = weld(mesh, tolerance, quiet);
  splitAtJunctions(mesh, remains, tolerance, { ...precisionOf(mesh), step: 0 }, quiet);
  mesh.lines = mesh.lines.filter(({ from, to }) => from !== to);
  return assemble(mesh, { tolerance }, report);
}

/** Each solid that we wrote is a body of its own. All else is one mesh, in which closed surfaces are looked for. */
function modelOf(facets: Drawn[], lineWork: Drawn[], outlines: Outlines, { tolerance, report }: ImportJob): Snapshot {
  const bodies = new Map<number | undefined, { mesh: Mesh; attributes?: Attributes }>();
  const meshFor = ({ notes }: Drawn): Mesh => {
    if (!bodies.has(notes?.solid)) bodies.set(notes?.solid, { mesh: new Mesh(3), attributes: notes?.solidAttributes });
    return bodies.get(notes?.solid)!.mesh;
  };
  const verticesIn = (mesh: Mesh, points: number[][]) =>
    points.map((point) => {
      mesh.coordinates.push(...point);
      return mesh.endVertex();
    });
  facets.forEach((drawn, k) => {
    const [mesh, next] = [meshFor(drawn), facets[k + 1]?.notes];
    mesh.addRing(verticesIn(mesh, drawn.figure.points));
    const continues = next?.face !== undefined && next.face === drawn.notes?.face && next.solid === drawn.notes.solid;
    if (!continues) mesh.endFace(drawn.notes?.solid === undefined ? attributesOf(drawn) : drawn.notes.attributes);
  });
  for (const drawn of lineWork)
    addLineWork(meshFor(drawn), drawn, verticesIn(meshFor(drawn), outlines.of(drawn.figure)));
  const parts = Array.from(bodies.values(), ({ mesh, attributes }) =>
    withAttributes(assemblePart(mesh, tolerance, report), attributes),
  );
  return joinParts(parts, tolerance, report);
}
