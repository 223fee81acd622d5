import { refuse } from "../base/errors.js";
import { isRecord } from "../base/json.js";
import { quote } from "./report.js";

/** A misspelt option would otherwise be ignored in silence. */
export function checkOptionKeys(call: string, options: unknown, known: readonly string[]): void {
  if (!isRecord(options)) refuse("invalid-argument", `The options of ${call} must be an object.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    refuse("invalid-argument", `${call} has no option ${quote(unknown)}. It takes ${known.join(", ")}.`);
}
