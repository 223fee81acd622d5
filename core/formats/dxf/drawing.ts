import { malformed } from "../exchange/reading.js";
import { LIMITS } from "../limits.js";
import { checkLimit, type Report } from "../report.js";
import { type DxfRecord, recordsOf } from "./records.js";
import { unescaped, UNIT_CODES } from "./text.js";

export interface Block {
  base: number[];
  entities: DxfRecord[];
  /** Whether it stands for another file (an xref). */
  isExternal: boolean;
}

const [VARIABLE_CODE, PAPER_SPACE_CODE, INVISIBLE_CODE] = [9, 67, 60];
const EXTERNAL_FLAG = 4;

/** The parts of a DXF file that hold geometry. DXF ignores the case of the names of blocks and layers. */
export class Drawing {
  /** Those of model space. */
  readonly entities: DxfRecord[] = [];
  unit?: string;
  private readonly blocks = new Map<string, Block>();
  private readonly layerNames = new Map<string, string>();
  private block?: Block;
  private polyline?: DxfRecord;

  constructor(bytes: Uint8Array, report: Report) {
    let section: string | undefined;
    let [hasEntities, hasEnd, count] = [false, false, 0];
    for (const record of recordsOf(bytes, report)) {
      if (record.type === "EOF") hasEnd = true;
      else if (record.type === "ENDSEC") section = undefined;
      else if (record.type === "SECTION") {
        section = record.text(2)?.trim().toUpperCase();
        hasEntities ||= section === "ENTITIES";
        if (section === "HEADER") this.readHeader(record);
      } else if (section === "TABLES" && record.type === "LAYER") this.layerNamed(record.text(2));
      else if (section === "BLOCKS" || section === "ENTITIES") {
        checkLimit(++count, LIMITS.corners, "entities");
        this.addEntity(record, section, report);
      }
    }
    if (!hasEnd && (!hasEntities || section !== undefined)) malformed("The file is cut short: it has no EOF.");
    if (section === "ENTITIES" || section === "BLOCKS") malformed(`The section ${section} has no ENDSEC.`);
    if (!hasEnd) report.warn("The file has no EOF, but its entities are complete.");
  }

  get layers(): string[] {
    return [...this.layerNames.values()];
  }

  layerOf(entity: DxfRecord): string {
    return this.layerNamed(entity.text(8));
  }

  blockOf(insert: DxfRecord): Block | undefined {
    return this.blocks.get(blockKey(insert));
  }

  private layerNamed(text = ""): string {
    const name = unescaped(text.trim()) || "0";
    const key = name.toUpperCase();
    if (!this.layerNames.has(key)) this.layerNames.set(key, name);
    return this.layerNames.get(key)!;
  }

  private readHeader({ codes, values }: DxfRecord): void {
    const at = codes.findIndex((code, k) => code === VARIABLE_CODE && values[k].trim() === "$INSUNITS");
    if (at >= 0) this.unit = [...UNIT_CODES].find(([, code]) => code === Number(values[at + 1]))?.[0];
  }

  private addEntity(record: DxfRecord, section: string, report: Report): void {
    const { type } = record;
    if (type === "VERTEX") return void this.polyline?.vertices.push(record);
    this.polyline = type === "POLYLINE" ? record : undefined;
    if (type === "SEQEND") return;
    // A layer need not be declared in the table.
    this.layerOf(record);
    if (type === "BLOCK") {
      this.block = { base: record.point(10), entities: [], isExternal: (record.number(70) & EXTERNAL_FLAG) !== 0 };
      this.blocks.set(blockKey(record), this.block);
    } else if (type === "ENDBLK") this.block = undefined;
    // A dynamic block holds all its states, and hides those that are not in use.
    else if (record.number(INVISIBLE_CODE) === 1) return;
    else if (section === "BLOCKS") this.block?.entities.push(record);
    else if (record.number(PAPER_SPACE_CODE) !== 1) this.entities.push(record);
    else if (type !== "VIEWPORT") report.tally("Entities in paper space, left out");
  }
}

const blockKey = (record: DxfRecord): string =>
  unescaped(record.text(2) ?? "")
    .trim()
    .toUpperCase();
