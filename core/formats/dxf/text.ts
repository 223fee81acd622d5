// How text is escaped in DXF, and the notes that geocomplex leaves on entities so that a round trip loses nothing.
import { isRecord, jsonProblem } from "../../base/json.js";
import type { Attributes } from "../../base/types.js";
import type { DxfRecord } from "./records.js";

export const unescaped = (text: string): string =>
  text.replace(/\\U\+([\da-f]{4})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

const SYMBOLS: Record<string, string> = { c: "⌀", d: "°", p: "±", "%": "%", o: "", u: "" };

/** What a TEXT or an MTEXT shows, without its formatting. */
export function plainText(entity: DxfRecord): string {
  let text = entity.values.filter((_, k) => entity.codes[k] === 3).join("") + (entity.text(1) ?? "");
  if (entity.type === "MTEXT")
    text = text.replace(
      /\\([\\{}])|\\([P~])|\\S([^;\\]*);|\\[ACcFfHQTWp][^;\\]*;|\\[KkLlOo]|[{}]/g,
      (_, literal?: string, space?: string, stacked?: string) => literal ?? stacked ?? (space ? " " : ""),
    );
  return unescaped(
    text.replace(/%%([cdpou%])/gi, (_, key: string) => SYMBOLS[key.toLowerCase()]).replaceAll("^ ", "^"),
  ).trim();
}

/** For a TEXT, which is one line, and in which backslashes, carets and doubled percent signs would be commands. */
export const escaped = (text: string): string =>
  text
    .replace(/[\p{Cc}\u2028\u2029]/gu, " ")
    .replace(/\\(?=[UM]\+)/gi, "\\U+005C")
    .replaceAll("^", "^ ")
    .replace(/%{2,}/g, (signs) => "%%%".repeat(signs.length));

/** Kept as JSON in an entity's extended data, under the application `NOTES_APPLICATION`. This is a stored format. */
export interface Notes {
  /** Equal on the consecutive entities that make one face: an outline and its holes, or its triangles. */
  face?: number;
  hole?: boolean;
  /** Equal on the faces of one solid. */
  solid?: number;
  solidAttributes?: Attributes;
  attributes?: Attributes;
  /** On a text that only shows a face's name. */
  label?: boolean;
}

export const NOTES_APPLICATION = "GEOCOMPLEX";
export const [APPLICATION_CODE, STRING_CODE] = [1001, 1000];

/** In plain ASCII, without a character that a CAD program would interpret, and in strings short enough for DXF. */
export function encodeNotes(notes: Notes): string[] {
  const escape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const text = JSON.stringify(notes).replace(/\\\\|[^ -~]|[%^]/g, escape);
  // Some programs trim the blanks at the ends of a string.
  return text.match(/.{1,240}/g)!.map((chunk) => chunk.replace(/^ | $/g, escape));
}

export function notesOf({ codes, values }: DxfRecord): Notes | undefined {
  const start = codes.findIndex((code, k) => code === APPLICATION_CODE && values[k].trim() === NOTES_APPLICATION);
  if (start < 0) return undefined;
  let text = "";
  for (let k = start + 1; k < codes.length && codes[k] !== APPLICATION_CODE; k++)
    if (codes[k] === STRING_CODE) text += values[k];
  try {
    const notes: unknown = JSON.parse(text);
    if (!isRecord(notes) || jsonProblem(notes, -2)) return undefined;
    return isRecord(notes.attributes ?? {}) && isRecord(notes.solidAttributes ?? {}) ? notes : undefined;
  } catch {
    return undefined;
  }
}

/** The values of $INSUNITS. */
export const UNIT_CODES: ReadonlyMap<string, number> = new Map(
  Object.entries({ in: 1, ft: 2, mi: 3, mm: 4, cm: 5, m: 6, km: 7, yd: 10, dm: 14, "us-ft": 21 }),
);
