import type { Attributes } from "../../base/types.js";
import { Mesh } from "../build/mesh.js";
import { Palette } from "../color.js";
import { CONTINUES } from "../conventions.js";
import { plural, quote, quoteSome, type Report } from "../report.js";
import { Binary, type ReadType } from "../source/binary.js";
import { Lines } from "../source/lines.js";
import { type Element, type Property, readPlyHeader } from "./ply-header.js";

/** The data after the header, as text or binary. */
interface Body {
  begin(element: Element, index: number): void;
  value(type: ReadType): number;
  coordinate(type: ReadType, mesh: Mesh): number;
  /** Whether a line of text has no more values. */
  isAtEnd(): boolean;
  end(): void;
  finish(): void;
  fail(message: string): never;
}

export function readPly(bytes: Uint8Array, report: Report): Mesh {
  const lines = new Lines(bytes, report);
  const { encoding, elements, isSigned } = readPlyHeader(lines, report);
  const body = encoding === "ascii" ? textBody(lines, report) : binaryBody(bytes, lines, encoding, report);
  const vertices = elements.find(({ name }) => name === "vertex") ?? lines.fail('the header has no element "vertex".');
  const has = (axis: string) =>
    vertices.properties.some(({ name, lengthType }) => name.toLowerCase() === axis && !lengthType);
  if (!has("x") || !has("y")) lines.fail("the vertices have no properties x and y.", vertices.line);
  const mesh = new Mesh(has("z") ? 3 : 2);
  mesh.windingIsMeant = isSigned;
  for (const element of elements) {
    if (element.count === 0 || element.properties.length === 0) continue;
    const reader = new ElementReader(element, body, mesh, vertices.count, report);
    const problem = reader.problem();
    if (problem) lines.fail(problem, element.line);
    reader.readAll();
  }
  body.finish();
  return mesh;
}

function textBody(lines: Lines, report: Report): Body {
  return {
    begin({ name, count }, index) {
      if (!lines.next())
        lines.fail(`the file is cut short: it ends after ${index} of ${count} of the element ${quote(name)}.`);
    },
    value: () => (lines.skipsNonFinite() ? NaN : lines.number("a number")),
    coordinate: (_, mesh) => lines.coordinate(mesh),
    isAtEnd: () => !lines.more(),
    end() {
      if (lines.more()) lines.fail(`${quote(lines.word())} is more than the header declares for this line.`);
    },
    finish() {
      if (lines.next())
        report.warn(`Line ${lines.line} and what follows were ignored: the header's counts end before it.`);
    },
    fail: (message) => lines.fail(message),
  };
}

function binaryBody(bytes: Uint8Array, lines: Lines, encoding: string, report: Report): Body {
  // If the header's lines end in a lone CR, a line feed after the last one is data.
  const firstBreak = bytes.findIndex((byte) => byte === 10 || byte === 13);
  const usesLoneCr = bytes[firstBreak] === 13 && bytes[firstBreak + 1] !== 10;
  const offset = lines.nextLineOffset;
  const start = usesLoneCr && bytes[offset - 1] === 10 && bytes[offset - 2] === 13 ? offset - 1 : offset;
  const data = new Binary(bytes, Math.min(start, bytes.length), encoding === "binary_little_endian");
  return {
    begin: (_, index) => index % 4096 === 0 && report.parsed(data.at / bytes.length),
    value: (type) => data.read(type),
    coordinate: (type, mesh) => data.coordinate(type, mesh),
    isAtEnd: () => false,
    end() {},
    finish() {
      if (bytes.subarray(data.at).some((byte) => byte !== 10 && byte !== 13))
        report.warn(`Ignored after the last element: ${plural(data.remaining, "byte")}.`);
    },
    fail: (message) => data.fail(message),
  };
}

type Role = "axis" | "corners" | "end" | "channel" | "continues" | "attribute" | "shading" | "skipped";

const CHANNELS = ["red", "green", "blue", "alpha"];

/** What a property means, and its place among its kind. */
export function roleOf(element: string, { name, lengthType }: Property): [Role, number] {
  const key = name.toLowerCase();
  if (!["vertex", "face", "edge", "tristrips"].includes(element)) return ["skipped", 0];
  if (/^(n[xyz]|normal_?[xyz]|(texture_)?[stuv]|texcoord|texnumber)$/.test(key)) return ["shading", 0];
  if (lengthType) return [element !== "vertex" && /^vertex_ind(ex|ices)$/.test(key) ? "corners" : "skipped", 0];
  if (element === "vertex" && /^[xyz]$/.test(key)) return ["axis", "xyz".indexOf(key)];
  if (element === "edge" && /^(vertex_?|v)[12]$/.test(key)) return ["end", Number(key.at(-1)) - 1];
  if (element === "face" && key === CONTINUES) return ["continues", 0];
  const channel = CHANNELS.findIndex((each) => key === each || key === `diffuse_${each}` || key === each[0]);
  return channel < 0 ? ["attribute", 0] : ["channel", channel];
}

class ElementReader {
  private readonly columns: (Property & { role: Role; place: number })[];

  constructor(
    private readonly element: Element,
    private readonly body: Body,
    private readonly mesh: Mesh,
    private readonly vertexCount: number,
    private readonly report: Report,
  ) {
    this.columns = element.properties.map((property) => {
      const [role, place] = roleOf(element.name, property);
      return { ...property, role, place };
    });
    // A property named "a" or "r" on its own is no colour.
    if (![0, 1, 2].every((place) => this.has("channel", place)))
      for (const column of this.columns) if (column.role === "channel") column.role = "attribute";
    this.findIndices();
    const skipped = this.columns.filter(({ role }) => role === "skipped");
    if (this.has("shading")) report.warn("Normals and texture coordinates are not kept.");
    if (skipped.length === this.columns.length) report.warn(`The element ${quote(element.name)} is not kept.`);
    else
      for (const { name } of skipped)
        report.warn(`The list ${quote(name)} of the element ${quote(element.name)} is not kept.`);
  }

  problem(): string | undefined {
    const { name } = this.element;
    if (this.has("corners")) return undefined;
    if (name === "face" || name === "tristrips") return `the element "${name}" has no list "vertex_indices".`;
    if (name === "edge" && !(this.has("end", 0) && this.has("end", 1)))
      return 'the element "edge" has no "vertex1" and "vertex2".';
    return undefined;
  }

  readAll(): void {
    const { element, body, mesh } = this;
    const position: number[] = [];
    const channels: number[] = [];
    const channelType = this.columns.find(({ role }) => role === "channel")?.type;
    const isWhole = channelType?.[0] !== "F";
    const palette = new Palette(isWhole, channelType === "Int16" ? 32767 : 65535);
    for (let index = 0; index < element.count; index++) {
      let attributes: [string, number | string][] | undefined;
      let corners: number[] = [];
      let continues = false;
      body.begin(element, index);
      for (const { role, place, name, type, lengthType } of this.columns) {
        if (role === "axis") position[place] = body.coordinate(type, mesh);
        else if (role === "corners") corners = this.list(lengthType!, () => this.vertex(type));
        // Old Blender declares a list on the vertices of a point cloud, and does not write it.
        else if (lengthType && body.isAtEnd()) continue;
        else if (lengthType) this.list(lengthType, () => body.value(type));
        else if (role === "end") corners[place] = this.vertex(type);
        else {
          const value = body.value(type);
          if (role === "attribute" && type[0] !== "F" && Math.abs(value) > Number.MAX_SAFE_INTEGER)
            this.report.tally("Whole numbers with more digits than are kept, which may have been rounded");
          if (role === "channel") channels[place] = channelOf(value, type, isWhole);
          else if (role === "continues") continues = value === 1 && index + 1 < element.count;
          else if (role === "attribute" && Number.isFinite(value)) (attributes ??= []).push([name, value]);
          else if (role === "attribute") this.report.tally("Values dropped because they are not finite numbers");
        }
      }
      body.end();
      let values: Attributes | undefined = attributes && Object.fromEntries(attributes);
      if (channelType) values = palette.add(channels, values);
      if (element.name === "vertex") {
        for (const x of position) mesh.coordinates.push(x);
        mesh.endVertex(values);
      } else if (element.name === "face") {
        mesh.addRing(corners);
        if (!continues) mesh.endFace(values);
      } else if (element.name === "edge") mesh.addPolyline(corners, values);
      else if (element.name === "tristrips") this.addStrips(corners, values);
    }
    palette.finish(this.report);
  }

  /** The specification only suggests names for the indices. CGAL, for one, calls the ends of an edge v0 and v1. */
  private findIndices(): void {
    const { name } = this.element;
    if (!this.problem()) return;
    const wanted = name === "edge" ? 2 : 1;
    const found = this.columns.filter(
      ({ type, lengthType, role }) =>
        type[0] !== "F" && role !== "channel" && role !== "shading" && !lengthType === (name === "edge"),
    );
    const isCgal = name === "edge" && found[0]?.name === "v0" && found[1]?.name === "v1";
    if (found.length !== wanted && !isCgal) return;
    found.length = wanted;
    found.forEach((column, place) => Object.assign(column, { role: name === "edge" ? "end" : "corners", place }));
    if (!isCgal)
      this.report.warn(
        `The vertices of the element "${name}" were taken from ${quoteSome(found.map((column) => column.name))}.`,
      );
  }

  private has(role: Role, place = 0): boolean {
    return this.columns.some((column) => column.role === role && column.place === place);
  }

  private list(lengthType: ReadType, item: () => number): number[] {
    const length = this.body.value(lengthType);
    if (!Number.isInteger(length) || length < 0) this.body.fail(`expected the length of a list, found ${length}.`);
    this.mesh.checkCorners(length);
    const items: number[] = [];
    while (items.length < length) items.push(item());
    return items;
  }

  private vertex(type: ReadType): number {
    const index = this.body.value(type);
    const least = this.element.name === "tristrips" ? -1 : 0;
    if (!Number.isInteger(index) || index < least || index >= this.vertexCount)
      this.body.fail(`vertex ${index} is out of range: there are ${this.vertexCount}, counted from 0.`);
    return index;
  }

  /** -1 starts a new strip. Every other triangle is turned over, and one with a repeated vertex only joins strips. */
  private addStrips(corners: number[], attributes?: Attributes): void {
    let start = 0;
    corners.forEach((c, k) => {
      if (c < 0) start = k + 1;
      const [a, b] = [corners[k - 2], corners[k - 1]];
      if (k - start < 2 || a === b || b === c || c === a) return;
      this.mesh.addRing((k - start) % 2 ? [b, a, c] : [a, b, c]);
      this.mesh.endFace(attributes);
    });
  }
}

/** Some programs declare unsigned channels as signed, or give opacity as a fraction beside whole colours. */
function channelOf(value: number, type: ReadType, amongWhole: boolean): number {
  if (type[0] === "F") return amongWhole && value <= 1 ? 255 * value : value;
  return value < 0 && type === "Int8" ? value + 256 : value;
}
