// The text of an IFC file (STEP, ISO 10303-21): statements such as `#12=IFCSPACE('id',#5,'Hall',$,(1.,2.));`.
// web-ifc reads a damaged file in part and says nothing, so the statements are found and checked here first.
import { addTo } from "../../base/collections.js";
import { malformed } from "../exchange/reading.js";
import { LIMITS } from "../limits.js";
import { checkLimit, quote, type Report } from "../report.js";
import { decoderFor } from "../source/code-pages.js";

export class Reference {
  constructor(readonly id: number) {}
}

/** A value with its type, as `IFCLABEL('Hall')`, or a constant, as `.T.`, which has no `value`. */
export class Named {
  constructor(
    readonly name: string,
    readonly value?: StepValue,
  ) {}
}

export type StepValue = null | number | string | Reference | Named | StepValue[];

interface Statement {
  type: string;
  start: number;
  /** Where its opening bracket is. */
  open: number;
  end: number;
}

/** Booleans are chained one on another, so real files go some dozens deep. */
const DEEPEST_CHAIN = 1000;

export class StepFile {
  schema = "";
  private readonly statements = new Map<number, Statement>();
  private readonly idsByType = new Map<string, number[]>();

  constructor(
    private readonly text: string,
    report: Report,
  ) {
    const head = /(?:#(\d+)\s*=\s*)?([a-z][\w-]*)\s*/iy;
    for (let start = this.skipBlanks(0), count = 0; ; count++) {
      const end = this.statementEnd(start);
      head.lastIndex = start;
      const [matched, id, name] = head.exec(text) ?? this.fail(start, "expected a statement");
      const statement = { type: name.toUpperCase(), start, open: start + matched.length, end };
      if (statement.type === "END-ISO-10303-21") return;
      if (statement.type === "FILE_SCHEMA")
        this.schema = [this.parse(statement)].flat(2).find((each) => typeof each === "string") ?? "";
      if (id !== undefined) {
        if (this.statements.has(Number(id))) this.fail(start, `#${id} is defined twice`);
        checkLimit(this.statements.set(Number(id), statement).size, 3 * LIMITS.elements, "statements");
        addTo(this.idsByType, statement.type, Number(id));
      }
      if (count % 4096 === 0) report.parsed(start / text.length);
      start = this.skipBlanks(end + 1);
    }
  }

  idsOf(type: string): number[] {
    return this.idsByType.get(type) ?? [];
  }

  typeOf(id: number): string | undefined {
    return this.statements.get(id)?.type;
  }

  valuesOf(id: number): StepValue[] {
    return this.parse(this.statements.get(id) ?? malformed(`The file refers to #${id}, which it does not have.`));
  }

  /** A file of these statements and all that they refer to. Refuses references that lead nowhere or in a circle. */
  excerpt(roots: number[]): string {
    /** How many statements each stands for, counting repeats. NaN while it is being counted. */
    const sizes = new Map<number, number>();
    const sizeOf = (id: number, depth: number): number => {
      checkLimit(depth, DEEPEST_CHAIN, "statements in one chain of references");
      if (Number.isNaN(sizes.get(id))) this.fail(this.statements.get(id)!.start, `#${id} refers to itself`);
      if (sizes.has(id)) return sizes.get(id)!;
      sizes.set(id, NaN);
      const size = idsIn(this.valuesOf(id)).reduce((sum, other) => sum + sizeOf(other, depth + 1), 1);
      return sizes.set(id, size).get(id)!;
    };
    checkLimit(
      roots.reduce((sum, id) => sum + sizeOf(id, 0), 0),
      5 * LIMITS.corners,
      "statements once its shapes are expanded",
    );
    const lines = [...sizes.keys()].map((id) => {
      const { type, open, end } = this.statements.get(id)!;
      return `#${id}=${type}${this.text.slice(open, end)};`;
    });
    return stepText(this.schema, lines);
  }

  private fail(at: number, problem: string): never {
    let line = 1;
    for (let k = this.text.indexOf("\n"); k >= 0 && k < at; k = this.text.indexOf("\n", k + 1)) line++;
    return malformed(`Line ${line}: ${problem}.`);
  }

  private skipBlanks(at: number): number {
    const { text } = this;
    for (;;) {
      while (text.charCodeAt(at) <= 32) at++;
      if (!text.startsWith("/*", at)) return at;
      at = this.after("*/", at + 2);
    }
  }

  private after(mark: string, from: number): number {
    const at = this.text.indexOf(mark, from);
    return at < 0 ? malformed("The file is cut short: it does not end with END-ISO-10303-21.") : at + mark.length;
  }

  private statementEnd(at: number): number {
    const special = /[;']|\/\*/g;
    for (;;) {
      special.lastIndex = at;
      const found = special.exec(this.text);
      if (!found || found[0] === ";") return found?.index ?? this.after(";", this.text.length);
      at = this.after(found[0] === "'" ? "'" : "*/", special.lastIndex);
    }
  }

  private parse({ open, end }: Statement): StepValue[] {
    const { text } = this;
    const token = /#\d+|[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|\.\w+\.|\w+|"\w*"|[^]/iy;
    let at = open;
    const next = (): string => {
      const start = (token.lastIndex = this.skipBlanks(at));
      at = start + (token.exec(text)?.[0].length ?? 0);
      // Within a string, a quote is doubled.
      if (text[start] === "'") for (at = this.after("'", at); text[at] === "'";) at = this.after("'", at + 1);
      return text.slice(start, at);
    };
    const unexpected = (word: string) => this.fail(at, `${quote(word)} is out of place`);
    const valueOf = (word: string, depth: number): StepValue => {
      checkLimit(depth, LIMITS.nesting, "levels of nesting");
      if (word === "(") {
        const list: StepValue[] = [];
        for (let item = next(); item !== ")";) {
          list.push(valueOf(item, depth + 1));
          item = next();
          if (item === ",") item = next();
          else if (item !== ")") unexpected(item);
        }
        return list;
      }
      if (word === "$" || word === "*" || /^"\w*"$/.test(word)) return null;
      if (word[0] === "'") return decodeString(word.slice(1, -1));
      if (/^#\d/.test(word)) return new Reference(Number(word.slice(1)));
      if (/^\.\w+\.$/.test(word)) return new Named(word.slice(1, -1).toUpperCase());
      if (/^[a-z]/i.test(word)) return new Named(word.toUpperCase(), [valueOf(next(), depth + 1)].flat()[0]);
      return word && Number.isFinite(Number(word)) ? Number(word) : unexpected(word);
    };
    const values = valueOf(next(), 0);
    return Array.isArray(values) && this.skipBlanks(at) === end
      ? values
      : this.fail(open, "the statement is not one list of values");
  }
}

/** The references in a value, however deep. */
export function idsIn(value: StepValue | undefined): number[] {
  if (Array.isArray(value)) return value.flatMap(idsIn);
  return value instanceof Reference ? [value.id] : value instanceof Named ? idsIn(value.value) : [];
}

/** `\X2\00E4\X0\` is UTF-16, `\X4\` UTF-32, `\X\E4` Latin-1, and `\S\d` the upper half of the code page that `\PA\` chose. */
function decodeString(text: string): string {
  let page = 1;
  const escape = /''|\\\\|\\X([24])\\([\dA-Fa-f]*)\\X0\\|\\X\\([\dA-Fa-f]{2})|\\S\\(''|.)|\\P([A-I])\\|\r?\n/g;
  return text.replace(escape, (all, size?: string, units?: string, byte?: string, upper?: string, newPage?: string) => {
    const character = (hex: string) => String.fromCodePoint(Math.min(0x10ffff, parseInt(hex, 16)));
    if (size) return (units!.match(size === "2" ? /.{4}/g : /.{8}/g) ?? []).map(character).join("");
    if (byte) return character(byte);
    if (upper) return decoderFor(`8859-${page}`)!(Uint8Array.of(upper.charCodeAt(0) + 0x80));
    if (newPage) page = newPage.charCodeAt(0) - "A".charCodeAt(0) + 1;
    return all === "''" || all === "\\\\" ? all[0] : "";
  });
}

/** All that is not plain ASCII is escaped, and so are backslashes, which not every reader takes when they are doubled. */
export function stepString(text: string): string {
  const hex = (char: string, digits: number) => char.codePointAt(0)!.toString(16).toUpperCase().padStart(digits, "0");
  const escaped = text.replace(/[^ -[\]-~]/gu, (char) =>
    char.length > 1 ? `\\X4\\${hex(char, 8)}\\X0\\` : `\\X2\\${hex(char, 4)}\\X0\\`,
  );
  return `'${escaped.replaceAll("'", "''")}'`;
}

/** A real number must have a point. */
export const stepReal = (value: number): string => `${value}`.toUpperCase().replace(/^(-?\d+)(E|$)/, "$1.$2");

export function stepText(schema: string, statements: string[], name = ""): string {
  const time = new Date().toISOString().slice(0, 19);
  return [
    "ISO-10303-21;",
    "HEADER;",
    "FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');",
    `FILE_NAME(${stepString(name)},'${time}',(''),(''),'geocomplex','geocomplex','');`,
    `FILE_SCHEMA((${stepString(schema)}));`,
    "ENDSEC;",
    "DATA;",
    statements.join("\n"),
    "ENDSEC;",
    "END-ISO-10303-21;\n",
  ].join("\n");
}
