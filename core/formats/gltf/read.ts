import { refuse } from "../../base/errors.js";
import { jsonProblem } from "../../base/json.js";
import type { Attributes, Snapshot } from "../../base/types.js";
import { determinant, norm, scale } from "../../geometry/vectors.js";
import { assemblePart, joinParts } from "../bodies/join-parts.js";
import { placed, withAttributes } from "../bodies/parts.js";
import { Placement, Y_UP_TO_Z_UP } from "../bodies/placement.js";
import { type ImportJob, malformed, type Reading } from "../exchange/reading.js";
import { LIMITS } from "../limits.js";
import { checkLimit, type Report } from "../report.js";
import { GltfDocument, type Item, itemIn, listIn } from "./document.js";
import { meshOf } from "./meshes.js";

export { splitGlb } from "./document.js";

/** One use of a mesh. */
interface Instance {
  mesh: unknown;
  placement: Placement;
  attributes: Attributes;
}

/** Reads the default scene. Each node with a mesh is an object of its own. */
export async function readGltf(json: unknown, binary: Uint8Array | undefined, job: ImportJob): Promise<Reading> {
  const { tolerance, report } = job;
  const document = await GltfDocument.open(json, binary, job);
  const instances = instancesOf(document, job.up === "z" ? Y_UP_TO_Z_UP : Placement.NONE, report);

  // A mesh is built in its own coordinates, which still show how they were rounded, and only once.
  const built = new Map<string, Snapshot>();
  let corners = 0;
  const shapes = instances.map(({ mesh, placement }, k) => {
    const ownTolerance = tolerance && tolerance / Math.max(...placement.axes.map(norm));
    const key = JSON.stringify([mesh, ownTolerance?.toPrecision(2)]);
    if (!built.has(key)) built.set(key, assemblePart(meshOf(document, mesh, report), ownTolerance, report));
    checkLimit((corners += built.get(key)!.cells.length), LIMITS.corners, "cells once its meshes are placed");
    report.built(k / instances.length / 2);
    return built.get(key)!;
  });
  const parts = instances.map(({ placement, attributes }, k) =>
    withAttributes(placed(shapes[k], placement), attributes),
  );
  if (
    parts.some(({ cells }) => cells.some(({ position }) => position?.some((x) => !(Math.abs(x) <= LIMITS.coordinate))))
  )
    refuse("limit-exceeded", `A node puts a vertex beyond the limit of ${LIMITS.coordinate}.`);
  return { snapshot: joinParts(parts, tolerance, report) };
}

function instancesOf(document: GltfDocument, turn: Placement, report: Report): Instance[] {
  const nodeCount = listIn(document.json.nodes).length;
  const instances: Instance[] = [];
  const pending = rootsOf(document, report)
    .map((index) => ({ index, outer: turn, depth: 0 }))
    .reverse();
  for (let visits = 1, next; (next = pending.pop()); visits++) {
    checkLimit(visits + pending.length + instances.length, LIMITS.elements, "nodes");
    if (next.depth > nodeCount) malformed(`Node ${next.index} is inside itself.`);
    const node = document.item("nodes", next.index);
    const placement = next.outer.after(placementOf(node));
    for (const index of listIn(node.children).toReversed())
      pending.push({ index, outer: placement, depth: next.depth + 1 });
    if (node.mesh === undefined) continue;
    if (node.skin !== undefined)
      report.warn("Skins are not applied: their meshes are in the pose that they were bound in.");
    const attributes = attributesOf(node, report);
    for (const copy of copiesOf(document, node).map((each) => placement.after(each)))
      if (Math.abs(determinant(copy.axes)) > 0) instances.push({ mesh: node.mesh, placement: copy, attributes });
      else report.tally("Nodes left out because they are scaled to nothing", `node ${next.index}`);
  }
  return instances;
}

function rootsOf(document: GltfDocument, report: Report): unknown[] {
  const { scene = 0, scenes, nodes } = document.json;
  if (listIn(scenes).length > 1)
    report.warn(`The file has ${listIn(scenes).length} scenes, and only its default one was read.`);
  if (listIn(scenes).length > 0) return listIn(document.item("scenes", scene).nodes);
  const children = new Set(listIn(nodes).flatMap((node) => listIn(itemIn(node).children)));
  return [...listIn(nodes).keys()].filter((index) => !children.has(index));
}

function attributesOf({ name, extras }: Item, report: Report): Attributes {
  const named = typeof name === "string" && name ? { name } : undefined;
  if (!jsonProblem(itemIn(extras))) return { ...named, ...(itemIn(extras) as Attributes) };
  report.tally("Nodes whose extras cannot be kept as attributes");
  return { ...named };
}

function numbersIn(value: unknown, otherwise: number[]): number[] {
  if (value === undefined) return otherwise;
  const fits = Array.isArray(value) && value.length === otherwise.length && value.every(Number.isFinite);
  return fits ? value : malformed(`A node's transform should be ${otherwise.length} numbers, and is not.`);
}

function placementOf({ matrix, translation, rotation, scale: factors }: Item): Placement {
  if (matrix !== undefined) return Placement.fromColumns(numbersIn(matrix, Array(16).fill(0)));
  const quaternion = numbersIn(rotation, [0, 0, 0, 1]);
  const [x, y, z, w] = scale(quaternion, 1 / (norm(quaternion) || 1));
  const axes = [
    [1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)],
    [2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)],
    [2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)],
  ];
  return new Placement(axes, numbersIn(translation, [0, 0, 0])).after(Placement.scaling(numbersIn(factors, [1, 1, 1])));
}

/** The extension for instancing lists the transforms of a node's copies in accessors. */
function copiesOf(document: GltfDocument, { extensions }: Item): Placement[] {
  const { TRANSLATION, ROTATION, SCALE } = itemIn(itemIn(itemIn(extensions).EXT_mesh_gpu_instancing).attributes);
  const lists = [TRANSLATION, ROTATION, SCALE].map((index, k) =>
    index === undefined ? undefined : document.numbers(index, k === 1 ? 4 : 3),
  );
  const first = lists.find(Boolean);
  if (!first) return [Placement.NONE];
  checkLimit(first.values.length / first.width, LIMITS.elements, "nodes");
  return Array.from({ length: first.values.length / first.width }, (_, k) => {
    const [translation, rotation, factors] = lists.map(
      (list) => list && [...list.values.subarray(k * list.width, (k + 1) * list.width)],
    );
    return placementOf({ translation, rotation, scale: factors });
  });
}
