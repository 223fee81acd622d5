// Finds the outside programs that some suites need.
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

const POSTGRES = "/usr/lib/postgresql";
const folders = [
  ...(process.env.PATH ?? "").split(delimiter),
  "/usr/sbin",
  ...(existsSync(POSTGRES) ? readdirSync(POSTGRES).map((version) => join(POSTGRES, version, "bin")) : []),
];

/** The path of the first of these programs that is installed. Without one the suite is skipped aloud, or fails in CI. */
export function programFor(suite, ...names) {
  const path = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (path) return path;
  if (process.env.CI) throw new Error(`${suite} needs ${names[0]}, which is not installed`);
  process.stderr.write(`Skipped: ${suite} (${names[0]} is not installed)\n`);
  return undefined;
}
