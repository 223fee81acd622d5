import { IfcAPI, LogLevel, type PlacedGeometry } from "web-ifc";
import { refuse } from "../../base/errors.js";
import { ROUNDING } from "../../base/rounding.js";
import type { Snapshot } from "../../base/types.js";
import { norm } from "../../geometry/vectors.js";
import { withFlatFaces } from "../bodies/flat-faces.js";
import { joinParts } from "../bodies/join-parts.js";
import { hasSolids, withAttributes } from "../bodies/parts.js";
import { Placement, Y_UP_TO_Z_UP } from "../bodies/placement.js";
import { withSharedWalls } from "../bodies/shared-walls.js";
import { assemble } from "../build/assemble.js";
import { Mesh } from "../build/mesh.js";
import { blamingFile, findLayers, type ImportJob, malformed, type Reading } from "../exchange/reading.js";
import { wasmLocator } from "../exchange/webassembly.js";
import { LIMITS } from "../limits.js";
import { quote, Report } from "../report.js";
import { decodeText, narrowed } from "../source/text.js";
import { labelOf } from "../write/svg-colors.js";
import { NAME, type Space, spacesOf, STOREY } from "./spaces.js";
import { StepFile } from "./step.js";

/** One item of a space's body. */
interface Shape {
  mesh: Mesh;
  /** How far 32-bit floats may have moved its vertices. */
  rounding: number;
}

/** Architects draw to a tenth of a millimetre at best, so a coordinate within rounding of such a value is that value. */
const STEPS_IN_A_METRE = 10_000;
const CHORDS_IN_A_CIRCLE = 72;

/** Each space becomes a solid. The storeys serve as layers. */
export async function readIfc(job: ImportJob): Promise<Reading> {
  const { report } = job;
  const file = new StepFile(decodeText(narrowed(job.bytes), report), report);
  if (!/^IFC/i.test(file.schema))
    refuse("unknown-format", `The file is STEP of the schema ${quote(file.schema)}, and not IFC.`);
  const all = spacesOf(file);
  const storeyOf = ({ attributes }: Space) => (attributes[STOREY] == null ? undefined : labelOf(attributes[STOREY]));
  const layers = [...new Set(all.flatMap((space) => storeyOf(space) ?? []))];
  const chosen = job.chosen && findLayers(job.chosen, layers);
  const spaces = all.filter((space) => !chosen || chosen.includes(storeyOf(space)!));
  if (all.length === 0) report.warn("The file has no IfcSpace. Export it again with its rooms or zones included.");
  const others = file.idsOf("IFCPRODUCTDEFINITIONSHAPE").length - all.length;
  report.tally("Walls, slabs and other elements left out, as only spaces are read", undefined, others);
  if (file.idsOf("IFCMAPCONVERSION").length)
    report.warn("The model's place on the map is not applied: coordinates are the project's own.");

  const shapes = await shapesOf(file, spaces, job);
  const tolerance =
    job.tolerance ??
    Number(
      shapes
        .flat()
        .reduce((most, { rounding }) => Math.max(most, 4 * rounding), 1e-6)
        .toPrecision(2),
    );
  const parts = spaces.flatMap(({ id, attributes }, k): Snapshot[] => {
    report.built(0.25 + k / spaces.length / 4);
    // Mixed winding and T-junctions are how web-ifc triangulates, and no fault of the file to warn of.
    const items = shapes[k].map(({ mesh }) => assemble(mesh, { tolerance }, new Report()));
    const name = `The space ${quote(`${attributes[NAME] ?? ""}`)} (#${id})`;
    if (items.length === 0) report.warn(`${name} has no body that could be read, and was left out.`);
    else if (!items.every(hasSolids)) report.warn(`${name} is not closed, and came in as faces.`);
    return items.map((item) => withAttributes(hasSolids(item) ? withFlatFaces(item) : item, attributes));
  });
  return { snapshot: withSharedWalls(joinParts(parts, tolerance, report), report), layers, unit: "m" };
}

/** web-ifc gets only the statements that the spaces need, which in a whole building is a small part. */
async function shapesOf(file: StepFile, spaces: Space[], job: ImportJob): Promise<Shape[][]> {
  if (spaces.length === 0) return [];
  const projects = file.idsOf("IFCPROJECT");
  if (projects.length === 0) malformed("The file has no IfcProject, so its units are not known.");
  const excerpt = new TextEncoder().encode(file.excerpt([...projects, ...spaces.map(({ id }) => id)]));
  // A new instance for each file frees its memory afterwards, and cannot have been harmed by an earlier file.
  const api = new IfcAPI();
  await api.Init(wasmLocator(job.locateWasm), true);
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  // web-ifc gives metres, with y up.
  const turn = job.up === "y" ? Placement.NONE : Y_UP_TO_Z_UP;
  return blamingFile("The IFC file", () => {
    const model = api.OpenModel(excerpt, {
      CIRCLE_SEGMENTS: CHORDS_IN_A_CIRCLE + 1,
      TAPE_SIZE: excerpt.length + (1 << 20),
    });
    if (model < 0)
      refuse("unknown-format", `The schema ${quote(file.schema)} is not read. Export the model as IFC2X3 or IFC4.`);
    return spaces.map(({ id }, k) => {
      job.report.built(k / spaces.length / 4);
      const { geometries } = api.GetFlatMesh(model, id);
      const items = Array.from({ length: geometries.size() }, (_, item) =>
        shapeOf(api, model, geometries.get(item), turn),
      );
      return items.filter(({ mesh }) => mesh.faceEnds.length > 0);
    });
  });
}

function shapeOf(api: IfcAPI, model: number, item: PlacedGeometry, turn: Placement): Shape {
  const geometry = api.GetGeometry(model, item.geometryExpressID);
  // Each vertex is a position and a normal.
  const numbers = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
  const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
  geometry.delete();
  const placement = turn.after(Placement.fromColumns(item.flatTransformation));
  const points = Array.from({ length: numbers.length / 6 }, (_, k) => [...numbers.subarray(6 * k, 6 * k + 3)]);
  const reach = points.reduce((most, point) => Math.max(most, norm(placement.vector(point))), 0);
  const rounding = 2 ** -24 * reach + ROUNDING * norm(placement.origin);
  if (!(reach + norm(placement.origin) <= LIMITS.coordinate))
    malformed(`The shape #${item.geometryExpressID} has a coordinate that is not a number, or is beyond the limit.`);

  const mesh = new Mesh(3);
  for (const point of points) {
    for (const x of placement.point(point)) {
      const drawn = Math.round(x * STEPS_IN_A_METRE) / STEPS_IN_A_METRE;
      mesh.coordinates.push(Math.abs(drawn - x) <= rounding ? drawn : x);
    }
    mesh.endVertex();
  }
  for (let k = 0; k < indices.length; k += 3) {
    mesh.addRing([...indices.subarray(k, k + 3)]);
    mesh.endFace();
  }
  return { mesh, rounding };
}
