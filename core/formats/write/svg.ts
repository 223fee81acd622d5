import type { Attributes } from "../../base/types.js";
import { boxAround } from "../build/boxes.js";
import { ringArea } from "../read/polygon.js";
import { quote } from "../report.js";
import { Output } from "./output.js";
import { hasAny, type Job, Scene } from "./scene.js";
import { coloringFor, labelOf } from "./svg-colors.js";

const [SIZE, MARGIN, LEGEND_WIDTH, ROW] = [1000, 12, 280, 24];
const [INK, PAPER] = ["#2b3038", "#e9ebee"];

/** Text as XML allows it, in an element or between quotes. */
const escaped = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ").replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

export function writeSvg(job: Job): Uint8Array {
  const scene = new Scene(job, 2);
  const key = job.colorBy ?? "color";
  const valueOf = (attributes: Attributes) => (Object.hasOwn(attributes, key) ? attributes[key] : undefined);
  const loose = new Set(scene.looseVertices);
  const dots = scene.vertexAttributes
    .map((attributes, vertex) => ({ attributes, vertex }))
    .filter(({ attributes, vertex }) => loose.has(vertex) || attributes.name !== undefined);
  const values = [...scene.faces, ...scene.edges, ...dots].map(({ attributes }) => valueOf(attributes));
  if (job.colorBy !== undefined && values.every((value) => value === undefined))
    job.warn(`No cell in the drawing has the attribute ${quote(key)}.`);
  const { colorOf, legend } = coloringFor(values);

  // Browsers draw in single precision, so map coordinates are brought to the size of the page. Its y runs down.
  const [left, bottom, right, top] = scene.positions.length ? boxAround(scene.positions) : [0, 0, 0, 0];
  const zoom = SIZE / (Math.max(right - left, top - bottom) || 1);
  const onPage = (vertex: number) => {
    const [x, y] = scene.positions[vertex];
    return [MARGIN + (x - left) * zoom, MARGIN + (top - y) * zoom].map((each) => +each.toFixed(3));
  };
  const drawingWidth = Math.ceil((right - left) * zoom) + 2 * MARGIN;
  const width = drawingWidth + (legend.length ? LEGEND_WIDTH : 0);
  const height = Math.max(Math.ceil((top - bottom) * zoom), legend.length && (legend.length + 1) * ROW) + 2 * MARGIN;

  const out = new Output();
  const shape = (tag: string, geometry: string, paint: string, attributes: Attributes) => {
    const color = colorOf(valueOf(attributes));
    const [name, value] = [attributes.name, job.colorBy === "name" ? undefined : job.colorBy && valueOf(attributes)];
    const title = hasAny(attributes)
      ? [name, value].flatMap((each) => (each == null ? [] : [labelOf(each)])).join(": ")
      : "";
    const start = `<${tag} ${geometry}${color ? ` ${paint}="${color}"` : ""}`;
    out.line(title ? `${start}><title>${escaped(title)}</title></${tag}>` : `${start}/>`);
  };
  out.line(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
  );
  const stroke = Math.max(0.1, Math.min(1, 20 / Math.sqrt(scene.faces.length))).toFixed(2);
  out.line(`<g fill="${PAPER}" fill-rule="evenodd" stroke="${INK}" stroke-width="${stroke}" stroke-linejoin="round">`);
  // Large faces go first, so that an outline does not hide the rooms in it.
  const faces = scene.faces.map((face) => ({ ...face, area: Math.abs(ringArea(scene.pointsOf(face.rings[0]))) }));
  for (const { rings, attributes } of faces.sort((a, b) => b.area - a.area))
    shape("path", `d="${rings.map((ring) => `M${ring.map(onPage).join(" ")}Z`).join("")}"`, "fill", attributes);
  out.line(`</g>\n<g fill="none" stroke="${INK}" stroke-width="1.5" stroke-linecap="round">`);
  for (const { from, to, attributes } of scene.edges)
    shape("path", `d="M${onPage(from)} ${onPage(to)}"`, "stroke", attributes);
  out.line(`</g>\n<g fill="${INK}">`);
  for (const { vertex, attributes } of dots) {
    const [x, y] = onPage(vertex);
    shape("circle", `cx="${x}" cy="${y}" r="3"`, "fill", attributes);
  }
  out.line("</g>");

  if (legend.length) {
    const short = (text: string) => escaped(text.length > 30 ? `${text.slice(0, 29)}…` : text);
    out.line(
      `<g transform="translate(${drawingWidth + MARGIN} ${MARGIN})" font-family="sans-serif" font-size="14" fill="${INK}">`,
    );
    out.line(`<text y="14" font-weight="bold">${short(key)}</text>`);
    legend.forEach(({ label, color }, k) => {
      const y = (k + 1) * ROW;
      if (color) out.line(`<rect y="${y}" width="16" height="16" fill="${color}" stroke="${INK}" stroke-width="0.5"/>`);
      out.line(`<text x="24" y="${y + 13}">${short(label)}</text>`);
    });
    out.line("</g>");
  }
  out.line("</svg>");
  return out.finish();
}
