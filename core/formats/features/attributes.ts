// How a feature's id, properties and place in its file are kept in the attributes of its cells, and read from them.
import { isRecord, jsonProblem } from "../../base/json.js";
import { MAX_NESTING } from "../../base/limits.js";
import type { Attributes, Json } from "../../base/types.js";
import { ALTITUDE, CRS, FEATURE_ID, isBookkeeping, LAYOUT, LONG_INTEGERS } from "../conventions.js";
import { Flaw } from "./shapes.js";

/** JSON that may hold whole numbers of any length. */
export type Value = null | boolean | number | bigint | string | Value[] | { [key: string]: Value };

/** The value of the attribute `geojson:layout`. Each member is there only if it is needed. */
export type Layout = {
  /** Tells apart the files that went into one document. */
  file?: string;
  /** The feature's place in that file. */
  index?: number;
  /** The path to the cell's geometry, through GeometryCollections. */
  member?: number[];
  /** Whether that geometry is of a Multi type. */
  multi?: true;
  /** The cell's part of that geometry. */
  part?: number;
};

type Path = (string | number)[];

const PREFIX = "geojson:";

/** Users can set any attribute to anything, so what does not fit is ignored. */
export function layoutOf(attributes: Attributes | undefined): Layout {
  const layout = attributes?.[LAYOUT];
  if (!isRecord(layout)) return {};
  const { file, index, member, multi, part } = layout;
  const isPath = Array.isArray(member) && member.length <= MAX_NESTING && member.every(Number.isInteger);
  return {
    ...(typeof file === "string" && typeof index === "number" && { file, index }),
    ...(isPath && { member: member as number[] }),
    ...(multi === true && { multi }),
    ...(typeof part === "number" && { part }),
  };
}

/** Names the feature that a cell came from, in `geojson:heights`. */
export function sourceOf(attributes: Attributes | undefined): string | undefined {
  const { file, index } = layoutOf(attributes);
  return file === undefined ? undefined : `${file}:${index}`;
}

/** @param hasPoints On a vertex, `altitude` means the height, so a property of that name needs another. */
export function attributesOfFeature(
  { properties, id }: Record<string, unknown>,
  crs: unknown,
  hasPoints: boolean,
  warn: (message: string) => void,
): Attributes {
  // PHP writes an empty object as [].
  if (properties != null && !isRecord(properties) && !(Array.isArray(properties) && properties.length === 0))
    warn('its "properties" are not an object, and were dropped');
  const entries = Object.entries(isRecord(properties) ? properties : {});
  for (const entry of entries)
    if (entry[0].startsWith(PREFIX) || (hasPoints && entry[0] === ALTITUDE)) entry[0] = PREFIX + entry[0];
  if (id != null) entries.push([FEATURE_ID, id]);
  if (crs != null) entries.push([CRS, nameOfCrs(crs) ?? crs]);

  const longIntegers: Path[] = [];
  const path: Path = [];
  const stored = (value: unknown, key: string | number): unknown => {
    if (typeof value === "bigint") {
      if (Number.isSafeInteger(Number(value))) return Number(value);
      longIntegers.push([...path, key]);
      return `${value}`;
    }
    if (typeof value === "number" && !Number.isFinite(value)) {
      warn("a number is too large, and was read as null");
      return null;
    }
    if (typeof value !== "object" || value === null) return value;
    if (path.push(key) > MAX_NESTING) throw new Flaw(`a property is nested more than ${MAX_NESTING} deep`);
    const copy = Array.isArray(value)
      ? value.map(stored)
      : Object.fromEntries(Object.entries(value).map(([name, member]) => [name, stored(member, name)]));
    path.pop();
    return copy;
  };
  for (const entry of entries) {
    entry[1] = stored(entry[1], entry[0]);
    const problem = jsonProblem(entry[1]);
    if (problem) throw new Flaw(`a property cannot be kept, as ${problem}`);
  }
  if (longIntegers.length) entries.push([LONG_INTEGERS, longIntegers]);
  return Object.fromEntries(entries) as Attributes;
}

/** The usual form is kept as its name alone, since every cell carries it. */
function nameOfCrs(crs: unknown): string | undefined {
  if (!isRecord(crs) || crs.type !== "name" || !isRecord(crs.properties)) return undefined;
  return typeof crs.properties.name === "string" ? crs.properties.name : undefined;
}

/** The reverse of `attributesOfFeature`. */
export function membersOfFeature(attributes: Attributes): {
  id?: Value;
  crs?: Json;
  properties: Record<string, Value>;
} {
  const values = withLongIntegers(attributes);
  const entries = Object.entries(values)
    .filter(([key]) => key !== FEATURE_ID && key !== CRS && !isBookkeeping(key))
    .map(([key, value]) => {
      const wasRenamed = key === PREFIX + ALTITUDE || key.startsWith(PREFIX + PREFIX);
      return [wasRenamed ? key.slice(PREFIX.length) : key, value];
    });
  return { id: values[FEATURE_ID], crs: attributes[CRS], properties: Object.fromEntries(entries) };
}

function withLongIntegers(attributes: Attributes): Record<string, Value> {
  const paths = attributes[LONG_INTEGERS];
  if (!Array.isArray(paths)) return attributes;
  const copy = JSON.parse(JSON.stringify(attributes));
  const memberOf = (holder: unknown, key: Json): unknown =>
    typeof holder === "object" && holder !== null && Object.hasOwn(holder, `${key}`)
      ? (holder as Record<string, unknown>)[`${key}`]
      : undefined;
  for (const path of paths) {
    if (!Array.isArray(path) || !path.every((key) => typeof key !== "object")) continue;
    const holder = path.slice(0, -1).reduce(memberOf, copy);
    const digits = memberOf(holder, path[path.length - 1]);
    if (typeof digits === "string" && /^-?[1-9]\d*$/.test(digits))
      Object.defineProperty(holder, `${path.at(-1)}`, { value: BigInt(digits) });
  }
  return copy;
}
