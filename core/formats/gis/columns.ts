// Features may each have their own properties, of any type. A table needs columns, each of one type and with a legal name.
import type { Feature, Value } from "../features/from-complex.js";
import { jsonText } from "../features/json-text.js";
import { quote, quoteSome } from "../report.js";
import type { Job } from "../write/scene.js";

export type ColumnType = "integer" | "real" | "boolean" | "date" | "json" | "text";

export interface Column {
  name: string;
  type: ColumnType;
  /** One for each feature. In a column of text or JSON, each is a string or null. */
  values: Value[];
}

const UTF8 = new TextEncoder();

export const byteLength = (text: string): number => UTF8.encode(text).length;

/** Never cuts inside a character. */
export function cutToBytes(text: string, most: number): string {
  return 3 * text.length <= most ? text : text.slice(0, UTF8.encodeInto(text, new Uint8Array(most)).read);
}

export function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;
}

function typeOf(value: Value): ColumnType {
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? "integer" : "json";
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "real";
  if (typeof value === "string") return isDate(value) ? "date" : "text";
  return typeof value === "boolean" ? "boolean" : "json";
}

/** Undefined if only text can hold them all, and would change some. */
function commonType(values: Value[]): ColumnType | undefined {
  const present = values.filter((value) => value !== null);
  const types = new Set(present.map(typeOf));
  if (types.size === 1) return [...types][0];
  if (present.every((value) => typeof value === "string")) return "text";
  return present.every((value) => typeof value === "number") ? "real" : undefined;
}

/** A name that is not yet taken, whatever the case. It is taken afterwards. */
export function freeName(wanted: string, taken: Set<string>, mostBytes = Infinity): string {
  let name = cutToBytes(wanted, mostBytes);
  for (let k = 1; taken.has(name.toLowerCase()); k++) name = `${cutToBytes(wanted, mostBytes - `_${k}`.length)}_${k}`;
  taken.add(name.toLowerCase());
  return name;
}

export function columnsOf(
  features: Feature[],
  limits: { nameBytes?: number; columns: number },
  { title, warn }: Job,
): Column[] {
  const keys = new Set<string>();
  for (const { properties } of features) for (const key of Object.keys(properties)) keys.add(key);
  const hasIds = features.some(({ id }) => id !== undefined);
  const all = [...keys];
  const dropped = all.splice(limits.columns - (hasIds ? 1 : 0));
  if (dropped.length)
    warn(`${title} holds ${limits.columns} columns, so these attributes were dropped: ${quoteSome(dropped)}.`);
  const columns = all.map((key) => ({
    key,
    values: features.map(({ properties }) => (Object.hasOwn(properties, key) ? properties[key] : null)),
  }));
  if (hasIds) columns.push({ key: "id", values: features.map(({ id }) => id ?? null) });

  // Names that fit are given first, so that a shortened one never takes the place of another.
  const taken = new Set<string>();
  const legal = (key: string) => key.replace(/\p{Cc}/gu, "_").trim() || "_";
  const fits = (key: string) =>
    cutToBytes(legal(key), limits.nameBytes ?? Infinity) === key && !taken.has(key.toLowerCase());
  const names = columns.map(({ key }) => (fits(key) ? freeName(key, taken) : undefined));
  return columns.map(({ key, values }, k) => {
    const name = names[k] ?? freeName(legal(key), taken, limits.nameBytes);
    if (name !== key) warn(`${title} cannot name a column ${quote(key)}, so it is called ${quote(name)}.`);
    const type = commonType(values);
    if (!type) warn(`The values of ${quote(key)} are of different types, so all were written as text.`);
    if (type && type !== "json" && type !== "text") return { name, type, values };
    const texts = values.map((value) => (value === null || typeof value === "string" ? value : jsonText(value)));
    if (texts.some((text) => text?.includes("\0")))
      warn(`${title} cannot hold the null characters in ${quote(key)}, so they were dropped.`);
    return { name, type: type ?? "text", values: texts.map((text) => text?.replaceAll("\0", "") ?? null) };
  });
}
