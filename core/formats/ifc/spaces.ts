// What an IFC file says of its spaces, apart from their shapes.
import { jsonProblem } from "../../base/json.js";
import type { Attributes, Json } from "../../base/types.js";
import { idsIn, Named, type StepFile, type StepValue } from "./step.js";

/** The attributes of a space's solid. These are stored formats. */
export const [NAME, LONG_NAME, STOREY, GLOBAL_ID] = ["name", "longName", "storey", "globalId"];
/** The property set that holds all other attributes, and the description of a property whose text is JSON. */
export const [PROPERTY_SET, JSON_PROPERTY] = ["geocomplex", "JSON"];

export interface Space {
  id: number;
  attributes: Attributes;
}

const textIn = (value: StepValue | undefined): string | undefined =>
  typeof value === "string" && value ? value : undefined;

export function spacesOf(file: StepFile): Space[] {
  const parents = new Map<number, number>();
  for (const relation of file.idsOf("IFCRELCONTAINEDINSPATIALSTRUCTURE")) {
    const [members, holder] = file.valuesOf(relation).slice(4).map(idsIn);
    for (const member of members ?? []) parents.set(member, holder?.[0]);
  }
  for (const relation of file.idsOf("IFCRELAGGREGATES")) {
    const [whole, parts] = file.valuesOf(relation).slice(4).map(idsIn);
    for (const part of parts ?? []) parents.set(part, whole[0]);
  }
  // A space may be part of another.
  const storeyOf = (id: number | undefined, steps = 0): string | undefined => {
    if (id === undefined || steps > 100) return undefined;
    return file.typeOf(id) === "IFCBUILDINGSTOREY"
      ? textIn(file.valuesOf(id)[2])
      : storeyOf(parents.get(id), steps + 1);
  };
  const own = ownProperties(file);
  return file.idsOf("IFCSPACE").map((id) => {
    const [globalId, , name, , , , , longName] = file.valuesOf(id);
    const texts = {
      [NAME]: textIn(name),
      [LONG_NAME]: textIn(longName),
      [STOREY]: storeyOf(id),
      [GLOBAL_ID]: textIn(globalId),
    };
    const given = Object.entries(texts).filter((entry): entry is [string, string] => entry[1] !== undefined);
    return { id, attributes: { ...Object.fromEntries(given), ...own.get(id) } };
  });
}

function ownProperties(file: StepFile): Map<number, Attributes> {
  const sets = new Map<number, Attributes>();
  for (const id of file.idsOf("IFCPROPERTYSET")) {
    const [, , name, , properties] = file.valuesOf(id);
    if (name !== PROPERTY_SET) continue;
    const singles = idsIn(properties).filter((property) => file.typeOf(property) === "IFCPROPERTYSINGLEVALUE");
    const entries = singles
      .map((property) => file.valuesOf(property))
      .map(([key, description, value]) => [textIn(key) ?? "", jsonOf(value, description)]);
    sets.set(id, Object.fromEntries(entries));
  }
  const found = new Map<number, Attributes>();
  for (const relation of sets.size ? file.idsOf("IFCRELDEFINESBYPROPERTIES") : []) {
    const [objects, definitions] = file.valuesOf(relation).slice(4).map(idsIn);
    const set = sets.get(definitions?.[0]);
    if (set) for (const object of objects) found.set(object, set);
  }
  return found;
}

function jsonOf(typed: StepValue | undefined, description: StepValue): Json {
  const value = typed instanceof Named ? typed.value : undefined;
  if (value instanceof Named) return value.name === "T" ? true : value.name === "F" ? false : null;
  if (typeof value !== "string") return typeof value === "number" ? value : null;
  try {
    return description === JSON_PROPERTY && !jsonProblem(JSON.parse(value)) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}
