import { refuse } from "../../base/errors.js";
import type { Mesh } from "../build/mesh.js";
import { LIMITS } from "../limits.js";
import { quote, type Report } from "../report.js";
import { decodeText, unpadded } from "./text.js";

const [LF, CR, SPACE, HASH, PLUS, MINUS, DOT, SLASH, ZERO, BACKSLASH] = [..."\n\r #+-./0\\"].map((c) =>
  c.charCodeAt(0),
);
const POWERS = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

/**
 * Reads text line by line and word by word, straight from its bytes. Lines end in LF, CRLF or CR. Blank lines are
 * skipped, and `#` starts a comment.
 */
export class Lines {
  /** The number of the line being read, from 1. */
  line = 1;
  /** Whether a backslash at the end of a line continues it. */
  continuations = false;
  /** Called with each comment that has a line to itself. */
  onComment?: (text: string) => void;
  private at = 0;
  private started = false;
  private readonly bytes: Uint8Array;

  constructor(
    bytes: Uint8Array,
    private readonly report: Report,
  ) {
    this.bytes = unpadded(bytes);
  }

  fail(message: string, line = this.line): never {
    return refuse("malformed-file", `Line ${line}: ${message}`);
  }

  /** Moves to the next line that has a word. */
  next(): boolean {
    if (this.started) this.skipLine();
    this.started = true;
    while (this.at < this.bytes.length) {
      // Files that were joined end to end keep their byte-order marks.
      if (this.bytes[this.at] === 0xef && this.bytes[this.at + 1] === 0xbb) this.at += 3;
      if (this.more()) return true;
      if (this.onComment && this.bytes[this.at] === HASH)
        this.onComment(decodeText(this.bytes.subarray(this.at + 1, this.lineEnd())).trim());
      this.skipLine();
    }
    return false;
  }

  /** Whether this line has another word. */
  more(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length;) {
      const byte = bytes[this.at];
      if (byte > SPACE && byte !== BACKSLASH) return byte !== HASH;
      if (byte === LF || byte === CR) return false;
      if (isBlank(byte)) this.at++;
      else if (this.continuesAt(this.at)) this.skipLine();
      else return true;
    }
    return false;
  }

  /** Whether the file stops in this line, without ending it. */
  get isCutOff(): boolean {
    return this.lineEnd() === this.bytes.length;
  }

  /** Where the next line starts. */
  get nextLineOffset(): number {
    const end = this.lineEnd();
    return end + (this.bytes[end] === CR && this.bytes[end + 1] === LF ? 2 : 1);
  }

  /** The next word of this line, or "". */
  word(): string {
    if (!this.more()) return "";
    const from = this.at;
    this.at = this.wordEnd(from);
    let text = "";
    for (let k = from; k < this.at; k++) {
      if (this.bytes[k] > 0x7f || k - from > 24) return decodeText(this.bytes.subarray(from, this.at));
      text += String.fromCharCode(this.bytes[k]);
    }
    return text;
  }

  peek(): string {
    this.more();
    const from = this.at;
    const word = this.word();
    this.at = from;
    return word;
  }

  /** Whether the rest of the line is this text. */
  restIs(text: string): boolean {
    return decodeText(this.bytes.subarray(this.at, this.lineEnd())).trim() === text;
  }

  /** Steps over the start of the next word. */
  skip(length: number): void {
    if (this.more()) this.at += length;
  }

  /** The rest of the line, as a name. Names such as "Material #25" are common, so here a comment starts with " # ". */
  name(): string {
    const parts: string[] = [];
    for (;;) {
      const end = this.lineEnd();
      const text = decodeText(this.bytes.subarray(this.at, end), this.report).trim();
      this.at = end;
      const continues = this.continuations && text.endsWith("\\") && end < this.bytes.length;
      parts.push(continues ? text.slice(0, -1).trimEnd() : text);
      if (!continues) break;
      this.skipLine();
    }
    return parts
      .join(" ")
      .split(/(?:^|\s)#(?:\s|$)/, 1)[0]
      .trim();
  }

  number(what: string): number {
    if (!this.more()) this.missing(what);
    const { bytes } = this;
    let at = this.at;
    const negative = bytes[at] === MINUS;
    if (negative || bytes[at] === PLUS) at++;
    let [value, digits, decimals] = [0, 0, -1];
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
        digits++;
        if (decimals >= 0) decimals++;
      } else if (bytes[at] === DOT && decimals < 0) decimals = 0;
      else break;
    }
    // Up to 15 digits and their power of ten are both exact, so one division rounds correctly.
    if (digits === 0 || digits > 15 || !(at === bytes.length || isBreak(bytes[at]))) return this.unusualNumber(what);
    this.at = at;
    if (decimals > 0) value /= POWERS[decimals];
    return negative ? -value : value;
  }

  /** Steps over a NaN or an infinity, which Windows prints as "-1.#IND" or the like. */
  skipsNonFinite(): boolean {
    if (!this.more()) return false;
    const { bytes } = this;
    const first = bytes[this.at] === MINUS || bytes[this.at] === PLUS ? this.at + 1 : this.at;
    if (bytes[first] <= ZERO + 9 && bytes[first + 2] !== HASH) return false;
    if (!/^(nan|inf|1\.#(in[fd]|[qs]nan))/i.test(decodeText(bytes.subarray(first, first + 7)))) return false;
    while (this.at < bytes.length && !isBreak(bytes[this.at])) this.at++;
    return true;
  }

  /** @param mesh Told of a NaN or an infinity, which then is refused only if the vertex is used. */
  coordinate(mesh?: Mesh): number {
    const { at, line } = this;
    if (mesh && this.skipsNonFinite()) {
      const word = decodeText(this.bytes.subarray(at, this.at)).trim();
      mesh.badVertices.set(mesh.vertexCount, () => this.fail(`expected a coordinate, found ${quote(word)}.`, line));
      return 0;
    }
    const value = this.number("a coordinate");
    if (Math.abs(value) > LIMITS.coordinate)
      refuse(
        "limit-exceeded",
        `Line ${this.line}: the coordinate ${value} is beyond the limit of ${LIMITS.coordinate}.`,
      );
    return value;
  }

  /** A whole number that is not negative. */
  natural(what: string): number {
    const value = this.number(what);
    if (!Number.isInteger(value) || value < 0) this.fail(`expected ${what}, found ${value}.`);
    return value;
  }

  /** The numbers left on this line. One that is not finite is NaN. */
  numbers(what: string): number[] {
    const values: number[] = [];
    while (this.more()) {
      if (values.push(this.skipsNonFinite() ? NaN : this.number(what)) > 64)
        this.fail("there are too many numbers on this line.");
    }
    return values;
  }

  /** The whole number that starts a word such as `7/1/2`. */
  leadingInteger(what: string): number {
    const { bytes } = this;
    const first = bytes[this.at] === MINUS || bytes[this.at] === PLUS ? this.at + 1 : this.at;
    let [at, value] = [first, 0];
    for (; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) value = value * 10 + bytes[at] - ZERO;
    const digitsEnd = at;
    if (bytes[at] === SLASH) while (bytes[at] >= MINUS && bytes[at] <= ZERO + 9) at++;
    if (digitsEnd === first || this.wordEnd(at) !== at) this.fail(`expected ${what}, found ${quote(this.word())}.`);
    if (bytes[this.at] === MINUS) value = -value;
    this.at = at;
    return value;
  }

  private missing(what: string): never {
    return this.fail(this.isCutOff ? `the file is cut short: ${what} is missing.` : `${what} is missing.`);
  }

  private unusualNumber(what: string): number {
    let word = this.word();
    // Windows prints an infinity as "1.#INF", which must not pass for 1 and a comment.
    if (word.endsWith(".") && this.bytes[this.at] === HASH)
      word += /^#(INF|IND|[QS]NAN)/i.exec(decodeText(this.bytes.subarray(this.at, this.at + 5)))?.[0] ?? "";
    const value = NUMBER.test(word) ? Number(word.replace(/d/i, "e")) : NaN;
    if (Number.isFinite(value)) return value;
    if (/\d,/.test(word))
      this.fail(`${quote(word)} has a comma. Write numbers with a decimal point, and only blanks between them.`);
    return this.fail(`expected ${what}, found ${quote(word)}.`);
  }

  private wordEnd(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && !isBreak(bytes[at]) && bytes[at] !== HASH && !this.continuesAt(at)) at++;
    return at;
  }

  private continuesAt(at: number): boolean {
    if (!this.continuations || this.bytes[at] !== BACKSLASH) return false;
    while (isBlank(this.bytes[++at]));
    return this.bytes[at] === LF || this.bytes[at] === CR;
  }

  private lineEnd(): number {
    const { bytes } = this;
    let at = this.at;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    return Math.min(at, bytes.length);
  }

  private skipLine(): void {
    this.at = Math.min(this.nextLineOffset, this.bytes.length);
    if (this.at < this.bytes.length) this.line++;
    if (this.line % 4096 === 0) this.report.parsed(this.at / this.bytes.length);
  }
}

const isBlank = (byte: number): boolean => byte === SPACE || byte === 9 || byte === 11 || byte === 12;
const isBreak = (byte: number): boolean => byte === SPACE || (byte >= 9 && byte <= 13);
