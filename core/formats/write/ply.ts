import type { Attributes } from "../../base/types.js";
import { parseColor } from "../color.js";
import { CONTINUES, SIGNATURE } from "../conventions.js";
import { roleOf } from "../read/ply.js";
import type { NumberType } from "../source/binary.js";
import { Output } from "./output.js";
import { isColor, type Job, Scene, warnOfLostAttributes } from "./scene.js";

/** A property beside the geometry. Every row of an element has every property. */
interface Column {
  key: string;
  declaration: string;
  type: NumberType;
  of: (attributes: Attributes) => number;
}

export function writePly(job: Job): Uint8Array {
  const scene = new Scene(job, 3);
  // Many readers take only triangles and quads, and split a quad without looking.
  const rows = scene.parts().flatMap(({ faces }) =>
    faces.flatMap((face) => {
      const quad = face.rings[0].length <= 4 ? scene.fan(face) : undefined;
      const pieces: number[][] = quad ? [quad] : scene.triangles(face);
      return pieces.map((ring, k) => ({ ring, attributes: face.attributes, continues: k + 1 < pieces.length }));
    }),
  );
  const hasPieces = rows.some(({ continues }) => continues);
  const columns = [
    columnsFor("vertex", scene.vertexAttributes),
    columnsFor(
      "edge",
      scene.edges.map(({ attributes }) => attributes),
    ),
    columnsFor(
      "face",
      rows.map(({ attributes }) => attributes),
    ),
  ];
  const edges = scene.edges.filter(({ loose }) => loose || columns[1].length > 0);

  const out = new Output(job.binary ? "little-endian" : undefined);
  const declare = (element: string, count: number, geometry: string[], dim: number) => {
    out.line(`element ${element} ${count}`);
    for (const declaration of [...geometry, ...columns[dim].map((column) => column.declaration)])
      out.line(`property ${declaration}`);
  };
  out.line(`ply\nformat ${job.binary ? "binary_little_endian" : "ascii"} 1.0\ncomment ${SIGNATURE}`);
  declare("vertex", scene.positions.length, ["double x", "double y", "double z"], 0);
  if (rows.length)
    declare("face", rows.length, ["list uchar int vertex_indices", ...(hasPieces ? [`uchar ${CONTINUES}`] : [])], 2);
  if (edges.length) declare("edge", edges.length, ["int vertex1", "int vertex2"], 1);
  out.line("end_header");

  const endRow = (dim: number, attributes: Attributes) => {
    for (const column of columns[dim]) out.number(column.type, column.of(attributes));
    out.endRecord();
  };
  scene.positions.forEach((position, vertex) => {
    out.all("Float64", position);
    endRow(0, scene.vertexAttributes[vertex]);
  });
  for (const { ring, attributes, continues } of rows) {
    out.number("Uint8", ring.length);
    out.all("Int32", ring);
    if (hasPieces) out.number("Uint8", Number(continues));
    endRow(2, attributes);
  }
  for (const { from, to, attributes } of edges) {
    out.all("Int32", [from, to]);
    endRow(1, attributes);
  }
  warnOfLostAttributes(job, (dim, key, value) =>
    columns[Math.min(dim, 2)].some(
      (column) => column.key === key && (typeof value === "number" || isColor(key, value)),
    ),
  );
  return out.finish();
}

/** Colours, and the attributes that are numbers on every row and have a name that PLY allows. */
function columnsFor(element: string, rows: Attributes[]): Column[] {
  const colors = rows.map(({ color }) => parseColor(color));
  const channels = colors.some((color) => color && color[3] < 255) ? 4 : colors.some(Boolean) ? 3 : 0;
  const columns = ["red", "green", "blue", "alpha"].slice(0, channels).map((name, k): Column => ({
    key: "color",
    declaration: `uchar ${name}`,
    type: "Uint8",
    of: ({ color }) => parseColor(color)?.[k] ?? (k < 3 ? 0xcc : 0xff),
  }));
  for (const key of Object.keys(rows[0] ?? {})) {
    const isFree = /^[a-z_]\w*$/i.test(key) && roleOf(element, { name: key, type: "Float64" })[0] === "attribute";
    if (!isFree || /^vertex_ind|end_header/.test(key) || !rows.every((row) => typeof row[key] === "number")) continue;
    const whole = rows.every((row) => row[key] === (Number(row[key]) | 0));
    columns.push({
      key,
      declaration: `${whole ? "int" : "double"} ${key}`,
      type: whole ? "Int32" : "Float64",
      of: (attributes) => Number(attributes[key]),
    });
  }
  return columns;
}
