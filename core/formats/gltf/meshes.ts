import type { Attributes } from "../../base/types.js";
import { Mesh } from "../build/mesh.js";
import { formatColor } from "../color.js";
import { malformed } from "../exchange/reading.js";
import { LIMITS } from "../limits.js";
import { checkLimit, type Report } from "../report.js";
import { type GltfDocument, type Item, itemIn, listIn } from "./document.js";

const [POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN] = [0, 1, 2, 3, 4, 5, 6];
/** What our own writer paints the cells that have no colour. */
const UNPAINTED = "#cccccc";

/** glTF's colours are linear, where "#rrggbb" is sRGB. */
const colorOf = (channels: number[]): string =>
  formatColor(
    channels.map((x, k) => (k === 3 ? x : x <= 0.0031308 ? 12.92 * x : 1.055 * x ** (1 / 2.4) - 0.055)),
    1,
  );

/** All primitives of one mesh of the file, in its own coordinates. */
export function meshOf(document: GltfDocument, index: unknown, report: Report): Mesh {
  const mesh = new Mesh(3);
  const isOurs = itemIn(document.json.asset).generator === "geocomplex";
  const isPaint = (color: string) => !(isOurs && color === UNPAINTED);
  /** Primitives often share one list of vertices. */
  const lists = new Map<string, { first: number; count: number }>();

  const addVertices = ({ POSITION, COLOR_0 }: Item) => {
    const { values } = document.numbers(POSITION, 3);
    const colors = COLOR_0 === undefined ? undefined : document.numbers(COLOR_0, 3, 4);
    const list = { first: mesh.vertexCount, count: values.length / 3 };
    checkLimit(list.first + list.count, LIMITS.corners, "corners");
    if (!values.every((x) => Math.abs(x) <= LIMITS.coordinate))
      malformed(`Mesh ${index} has a position that is not a number, or is beyond the limit.`);
    for (let k = 0; k < list.count; k++) {
      mesh.coordinates.push(values[3 * k], values[3 * k + 1], values[3 * k + 2]);
      const channels = colors ? [...colors.values.subarray(k * colors.width, (k + 1) * colors.width)] : [];
      const color = channels.length && channels.every(Number.isFinite) ? colorOf(channels) : undefined;
      mesh.endVertex(color && isPaint(color) ? { color } : undefined);
    }
    return list;
  };

  for (const primitive of listIn(document.item("meshes", index).primitives).map(itemIn)) {
    const channels = itemIn(primitive.attributes);
    if (channels.POSITION === undefined) continue;
    if (primitive.targets) report.warn("Morph targets are not applied.");
    if (channels.TEXCOORD_0 !== undefined) report.warn("Textures are not kept.");
    const key = JSON.stringify([channels.POSITION, channels.COLOR_0]);
    if (!lists.has(key)) lists.set(key, addVertices(channels));
    const { first, count } = lists.get(key)!;
    const indices =
      primitive.indices === undefined ? Array(count).keys() : document.numbers(primitive.indices, 1).values;
    const vertices = Array.from(indices, (vertex) =>
      Number.isInteger(vertex) && vertex >= 0 && vertex < count
        ? first + vertex
        : malformed(`Mesh ${index} uses vertex ${vertex}, and has only ${count}.`),
    );
    const material = primitive.material === undefined ? {} : document.item("materials", primitive.material);
    addElements(mesh, primitive.mode ?? TRIANGLES, vertices, looksOf(material, isPaint));
  }
  return mesh;
}

function looksOf(
  { name, pbrMetallicRoughness, alphaMode }: Item,
  isPaint: (color: string) => boolean,
): Attributes | undefined {
  const looks: Attributes = typeof name === "string" && name ? { material: name } : {};
  const factor = listIn(itemIn(pbrMetallicRoughness).baseColorFactor).filter((x) => typeof x === "number");
  const color = factor.length === 4 && colorOf(alphaMode === "BLEND" ? factor : factor.slice(0, 3));
  if (color && isPaint(color)) looks.color = color;
  return Object.keys(looks).length ? looks : undefined;
}

function addElements(mesh: Mesh, mode: unknown, vertices: number[], looks: Attributes | undefined): void {
  const addTriangle = (...corners: number[]) => {
    const ring = corners.map((corner) => vertices[corner]);
    // Strips are chained by triangles that repeat a vertex.
    if (new Set(ring).size < 3) return;
    mesh.addRing(ring);
    mesh.endFace(looks);
  };
  const { length } = vertices;
  if (mode === POINTS) for (const vertex of vertices) mesh.addPoint(vertex);
  else if (mode === LINES) for (let k = 1; k < length; k += 2) mesh.addPolyline([vertices[k - 1], vertices[k]], looks);
  else if (mode === LINE_LOOP) mesh.addPolyline(vertices.concat(vertices.slice(0, 1)), looks);
  else if (mode === LINE_STRIP) mesh.addPolyline(vertices, looks);
  else if (mode === TRIANGLES) for (let k = 2; k < length; k += 3) addTriangle(k - 2, k - 1, k);
  else if (mode === TRIANGLE_STRIP) for (let k = 2; k < length; k++) addTriangle(k - 2 + (k % 2), k - 1 - (k % 2), k);
  else if (mode === TRIANGLE_FAN) for (let k = 2; k < length; k++) addTriangle(0, k - 1, k);
  else malformed("A primitive has an unknown mode.");
}
