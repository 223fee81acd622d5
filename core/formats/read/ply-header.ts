import { SIGNATURE } from "../conventions.js";
import { LIMITS } from "../limits.js";
import { checkLimit, quote, type Report } from "../report.js";
import type { ReadType } from "../source/binary.js";
import type { Lines } from "../source/lines.js";

export interface Property {
  name: string;
  type: ReadType;
  /** The type of its length, if it is a list. */
  lengthType?: ReadType;
}

export interface Element {
  name: string;
  count: number;
  line: number;
  properties: Property[];
}

export interface Header {
  encoding: string;
  /** Whether geocomplex wrote the file. */
  isSigned: boolean;
  elements: Element[];
}

const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"];
const TYPES = new Map<string, ReadType>();
for (const [name, type] of [
  ["char", "Int8"],
  ["uchar", "Uint8"],
  ["short", "Int16"],
  ["ushort", "Uint16"],
  ["int", "Int32"],
  ["uint", "Uint32"],
  ["float", "Float32"],
  ["double", "Float64"],
] as const)
  TYPES.set(name, type).set(type.toLowerCase(), type);
// Not in the specification, but what NumPy's default integers are written as.
TYPES.set("int64", "Int64").set("uint64", "Uint64");

/** Leaves `lines` on the line that ends the header. */
export function readPlyHeader(lines: Lines, report: Report): Header {
  const keyword = () => lines.word().toLowerCase();
  const type = (word: string) => TYPES.get(word) ?? lines.fail(`${quote(word)} is not a type of PLY.`);
  if (!lines.next() || keyword() !== "ply") lines.fail('a PLY file starts with "ply".');
  const elements: Element[] = [];
  let [encoding, isSigned] = ["", false];
  while (lines.next()) {
    const word = keyword();
    if (word === "end_header")
      return encoding ? { encoding, elements, isSigned } : lines.fail('the header has no "format".');
    if (word === "format") {
      encoding = keyword();
      if (!ENCODINGS.includes(encoding)) lines.fail(`the format is ${quote(encoding)}, not ${ENCODINGS.join(" or ")}.`);
    } else if (word === "element") {
      const element = { name: keyword(), count: lines.natural("a count"), line: lines.line, properties: [] };
      checkLimit(element.count, LIMITS.elements, `of the element ${quote(element.name)}, by its header`);
      if (elements.some(({ name }) => name === element.name))
        lines.fail(`the element ${quote(element.name)} is declared twice.`);
      checkLimit(elements.push(element), 1000, "kinds of element");
    } else if (word === "property") {
      const { properties } = elements.at(-1) ?? lines.fail("a property comes before any element.");
      const first = keyword();
      const types = first === "list" ? { lengthType: type(keyword()), type: type(keyword()) } : { type: type(first) };
      const name = lines.name() || lines.fail("the property has no name.");
      if (properties.some((other) => other.name === name)) lines.fail(`the property ${quote(name)} is declared twice.`);
      checkLimit(properties.push({ name, ...types }), 1000, "properties in one element");
    } else if (/^[-+.\d]/.test(word)) lines.fail('"end_header" is missing before the data.');
    else if (word === "comment") isSigned ||= lines.restIs(SIGNATURE);
    else if (word !== "obj_info") report.tally("Header lines that were skipped", `line ${lines.line}`);
  }
  return lines.fail('the file is cut short: "end_header" is missing.');
}
