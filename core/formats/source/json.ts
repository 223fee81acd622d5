import { refuse } from "../../base/errors.js";
import { LIMITS } from "../limits.js";
import { checkLimit, quote, type Report } from "../report.js";

/**
 * The one value in the text or, for a sequence (RFC 8142, one value on each line, or objects end to end), all.
 *
 * @param options.longIntegers Gives a bigint for a whole number that would be rounded.
 */
export function parseJsonValues(text: string, report: Report, { longIntegers = false } = {}): unknown[] {
  const parse = longIntegers ? parseWithLongIntegers : JSON.parse;
  const records = isSequence(text)
    ? text.split(text.includes("\x1e") ? "\x1e" : /(?<=\n|\r(?!\n))/)
    : splitBetweenObjects(text);
  if (records.length === 1 && !text.includes("\x1e")) return [parseJson(text, 1, parse, report)];
  const last = records.findLastIndex((record) => record.trim() !== "");
  const values: unknown[] = [];
  let line = 1;
  records.forEach((record, index) => {
    try {
      // Lines that were copied out of a collection keep their commas.
      if (record.trim()) values.push(parseJson(record.trimEnd().replace(/,$/, ""), line, parse, report));
    } catch (error) {
      if (index === last || !(error instanceof Error)) throw error;
      report.warn(`${error.message} This record was skipped.`);
    }
    line += lineBreaks(record);
    report.parsed(index / records.length / 2);
  });
  return values;
}

function isSequence(text: string): boolean {
  const body = text.trim();
  if (body.startsWith("\x1e")) return true;
  const end = body.search(/[\r\n]/);
  return body.startsWith("{") && end > 0 && depthAfter(body.slice(0, end)) === 0;
}

/** As jq prints features, and as files are that were joined. */
function splitBetweenObjects(text: string): string[] {
  const starts = [0];
  const nextObject = /\s*\{/y;
  // Most files are one value, and need not be walked twice.
  if (/\}\s*\{/.test(text))
    depthAfter(text, (end) => {
      nextObject.lastIndex = end;
      if (nextObject.test(text)) starts.push(end);
    });
  return starts.map((start, k) => text.slice(start, starts[k + 1]));
}

const lineBreaks = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

/** The index after the string that starts at `at`, or past the text if the string has no end. */
function stringEnd(text: string, at: number): number {
  while (++at < text.length && text[at] !== '"') if (text[at] === "\\") at++;
  return at + 1;
}

/** How many brackets are left open. Refuses deep nesting before anything is built. */
function depthAfter(text: string, onAllClosed?: (end: number) => void): number {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') at = stringEnd(text, at) - 1;
    else if (char === "[" || char === "{") checkLimit(++depth, LIMITS.nesting, "levels of nesting");
    else if ((char === "]" || char === "}") && --depth === 0) onAllClosed?.(at + 1);
  }
  return depth;
}

function parseJson(text: string, firstLine: number, parse: (text: string) => unknown, report: Report): unknown {
  depthAfter(text);
  try {
    return parse(text);
  } catch {
    return parse(repaired(text, firstLine, report));
  }
}

/** Each long whole number is wrapped in an object whose one key the text does not have, and unwrapped after parsing. */
function parseWithLongIntegers(text: string): unknown {
  if (!/[:,[]\s*-?\d{16}/.test(text)) return JSON.parse(text);
  let key = "#integer";
  for (let k = 0; text.includes(key); k++) key = `#integer${text.length}-${k}`;
  const token = /"|[\w.+-]+/g;
  const pieces: string[] = [];
  let copied = 0;
  for (let match; (match = token.exec(text));) {
    const [word] = match;
    if (word === '"') token.lastIndex = stringEnd(text, match.index);
    else if (word.length >= 16 && isLongInteger(digitsOf(word))) {
      pieces.push(text.slice(copied, match.index), `{"${key}":"${digitsOf(word)}"}`);
      copied = token.lastIndex;
    }
  }
  const unwrap = (_: string, value: Record<string, string> | null) =>
    typeof value === "object" && value !== null && Object.hasOwn(value, key) ? BigInt(value[key]) : value;
  return JSON.parse(pieces.join("") + text.slice(copied), unwrap);
}

/** Spreadsheets and Python write a whole number as "12.0". */
const digitsOf = (word: string): string => word.replace(/\.0+$/, "");

/** A round number such as 1e20 is printed with all its digits too, but is a quantity and comes back the same. */
function isLongInteger(word: string): boolean {
  if (!/^-?[1-9]\d{15,300}$/.test(word) || Number.isSafeInteger(Number(word))) return false;
  return !(word.endsWith("000000") && `${Number(word)}` === word);
}

type Expected = "a value" | "a name in double quotes" | '":"' | '"," or a closing bracket' | "the end of the file";

/**
 * Engines do not say on which line JSON goes wrong, so a text that failed is walked again. That also mends what leaves
 * no doubt: comments, trailing commas, tabs in strings, and the NaN and Infinity that Python writes.
 */
function repaired(text: string, firstLine: number, report: Report): string {
  const token = /\s+|\/\/.*|\/\*|[\w.+-]+|[^]/y;
  const kept: string[] = [];
  const open: string[] = [];
  let expected = "a value" as Expected;
  let [at, copied, previous, previousAt] = [0, 0, "", 0];
  const fail = (message: string) =>
    refuse("malformed-file", `Line ${firstLine + lineBreaks(text.slice(0, at))}: ${message}`);
  const edits: [from: number, to: number, by: string][] = [];
  const afterValue = (): Expected => (open.length ? '"," or a closing bracket' : "the end of the file");

  for (let end; at < text.length; at = end) {
    token.lastIndex = at;
    let word = token.exec(text)![0];
    end = at + word.length;
    if (word === "/*") end = text.indexOf("*/", end) + 2;
    if (word === '"') word = text.slice(at, (end = stringEnd(text, at)));
    if (end > text.length || end <= at) fail("the file is cut short inside a string or a comment.");
    if (/^(\s|\/[/*])/.test(word)) {
      if (/[^ \t\r\n]/.test(word)) edits.push([at, end, " "]);
      if (word[0] === "/") report.warn("Comments are not part of JSON, and were skipped.");
      continue;
    }
    const mayClose =
      expected === '"," or a closing bracket' || previous === "," || previous === "[" || previous === "{";
    if (word === open.at(-1) && mayClose) {
      if (previous === ",") {
        edits.push([previousAt, previousAt + 1, ""]);
        report.warn("Commas before closing brackets are not part of JSON, and were skipped.");
      }
      open.pop();
      expected = afterValue();
    } else if (word === "," && expected === '"," or a closing bracket') {
      expected = open.at(-1) === "}" ? "a name in double quotes" : "a value";
    } else if (word === ":" && expected === '":"') expected = "a value";
    else if (word[0] === '"' && (expected === "a value" || expected === "a name in double quotes")) {
      if (!isJson(word)) {
        // A line break is more likely a missing quote.
        const escaped = word.replace(/[^\P{Cc}\r\n\0]/gu, (char) => JSON.stringify(char).slice(1, -1));
        if (/\\\p{Cc}/u.test(word) || !isJson(escaped))
          fail(`the string ${quote(word.slice(1, -1))} has a line break or a wrong backslash.`);
        edits.push([at, end, escaped]);
        report.warn("Tabs and other control characters in strings are not part of JSON, and were kept.");
      }
      expected = expected === "a value" ? afterValue() : '":"';
    } else if (expected !== "a value") fail(`expected ${expected}, found ${quote(word)}.`);
    else if (word === "[" || word === "{") {
      checkLimit(open.push(word === "[" ? "]" : "}"), LIMITS.nesting, "levels of nesting");
      if (word === "{") expected = "a name in double quotes";
    } else {
      if (/^(NaN|-?Infinity)$/.test(word)) {
        edits.push([at, end, "null"]);
        report.tally("NaN or Infinity, read as null");
      } else if (!/^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/.test(word))
        fail(end === text.length ? "the file is cut short." : `expected a value, found ${quote(word)}.`);
      expected = afterValue();
    }
    [previous, previousAt] = [word, at];
  }
  if (expected !== "the end of the file") fail(`the file is cut short: expected ${expected}.`);
  for (const [from, to, by] of edits.sort((a, b) => a[0] - b[0])) {
    kept.push(text.slice(copied, from), by);
    copied = to;
  }
  return kept.join("") + text.slice(copied);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
