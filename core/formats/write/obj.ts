import type { Attributes } from "../../base/types.js";
import { parseColor } from "../color.js";
import { BEGIN_FACE, END_FACE, SIGNATURE } from "../conventions.js";
import { Output } from "./output.js";
import { isColor, type Job, nameOnOneLine, Scene, warnOfLostAttributes } from "./scene.js";

const STATEMENTS = [
  ["name", "o"],
  ["group", "g"],
  ["material", "usemtl"],
] as const;

export function writeObj(job: Job): Uint8Array {
  const scene = new Scene(job, 3);
  const out = new Output();
  out.line(`# ${SIGNATURE}`);
  const colors = scene.vertexAttributes.map(({ color }) => parseColor(color));
  // Readers expect a colour on every vertex or on none.
  const hasColors = colors.some(Boolean);
  scene.positions.forEach((position, vertex) => {
    const color = hasColors
      ? (colors[vertex] ?? [255, 255, 255]).slice(0, 3).map((byte) => +(byte / 255).toFixed(4))
      : [];
    out.line(`v ${[...position, ...color].join(" ")}`);
  });

  const current: Record<string, string> = { o: "", g: "", usemtl: "" };
  const select = (attributes: Attributes, startsObject = false) => {
    for (const [key, statement] of STATEMENTS) {
      const name = nameOnOneLine(attributes[key], job);
      if (name === current[statement] && !(startsObject && statement === "o")) continue;
      out.line(`${statement} ${name || (statement === "usemtl" ? "(null)" : "")}`.trimEnd());
      current[statement] = name;
    }
  };
  const element = (statement: string, vertices: readonly number[]) =>
    out.line(`${statement} ${vertices.map((vertex) => vertex + 1).join(" ")}`);

  for (const { faces } of scene.parts())
    for (const face of faces) {
      select(face.attributes);
      const ring = scene.fan(face);
      if (ring) element("f", ring);
      else {
        out.line(`# ${BEGIN_FACE}`);
        for (const triangle of scene.triangles(face)) element("f", triangle);
        out.line(`# ${END_FACE}`);
      }
    }
  // Some readers allow one kind of element in an object, so lines and points start their own.
  const edges = scene.edges.filter(({ loose, attributes }) => loose || STATEMENTS.some(([key]) => key in attributes));
  edges.forEach(({ from, to, attributes }, k) => {
    select(attributes, k === 0 && scene.faces.length > 0);
    element("l", [from, to]);
  });
  const loose = new Set(scene.looseVertices);
  let startsObject = scene.faces.length + edges.length > 0;
  scene.vertexAttributes.forEach((attributes, vertex) => {
    if (!loose.has(vertex) && !STATEMENTS.some(([key]) => key in attributes)) return;
    select(attributes, startsObject);
    startsObject = false;
    element("p", [vertex]);
  });
  warnOfLostAttributes(
    job,
    (dim, key, value) => STATEMENTS.some(([each]) => each === key) || (dim === 0 && isColor(key, value)),
  );
  return out.finish();
}
