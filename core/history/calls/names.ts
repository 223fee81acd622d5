// The names in an operation of any kind. They are found by their form, so that a new kind needs no code here.
import type { Operation } from "../../fold/operations/rules.js";
import type { EventId, Name } from "../../fold/table/name.js";

export const isName = (value: object): value is Name => "anchors" in value && "within" in value;

/** These fields hold the user's values, which may look like anything. */
const isUsersValue = (key: string): boolean => key === "value" || key === "attributeSets";

const mayHoldNames = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !ArrayBuffer.isView(value);

export function namesIn(operation: Operation): Name[] {
  const names: Name[] = [];
  const visit = (value: unknown): void => {
    if (!mayHoldNames(value)) return;
    if (Array.isArray(value)) value.forEach(visit);
    else if (isName(value)) names.push(value);
    else for (const [key, member] of Object.entries(value)) if (!isUsersValue(key)) visit(member);
  };
  visit(operation);
  return names;
}

export function withNames(operation: Operation, replace: (name: Name) => Name): Operation {
  const copy = (value: unknown): unknown => {
    if (!mayHoldNames(value)) return value;
    if (Array.isArray(value)) return value.map(copy);
    if (isName(value)) return replace(value);
    const entries = Object.entries(value).map(([key, member]) => [key, isUsersValue(key) ? member : copy(member)]);
    return Object.fromEntries(entries);
  };
  return copy(operation) as Operation;
}

export const isSameEvent = (a: EventId, b: EventId): boolean => a.writer === b.writer && a.sequence === b.sequence;

/** Whether any of a name's atoms is one of this event's. */
export const mentions = (name: Name, event: EventId): boolean =>
  [name, ...name.within].some((atom) => isSameEvent(atom, event)) || name.anchors.some((each) => mentions(each, event));
