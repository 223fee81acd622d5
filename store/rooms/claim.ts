// Keeps a second relay in this process away from a directory that is in use.
//
// LevelDB's lock only keeps out other processes. Within one, it goes by the text of the path. And when it does refuse,
// it closes its lock file, which makes the system drop the first relay's lock too. So it must never be asked twice.
import * as fs from "node:fs";
import { join } from "node:path";
import { GeoComplexError } from "../../core/base/errors.js";
import { levelPath } from "./directory.js";

/** Shared with any other copy of this package that the thread has loaded. */
const CLAIMS = Symbol.for("geocomplex.claimedDirectories");
const claims = ((globalThis as { [CLAIMS]?: Set<string> })[CLAIMS] ??= new Set());

export const inUse = (directory: string): GeoComplexError =>
  new GeoComplexError("storage-locked", `${directory} is in use by a running relay.`);

/** Throws "storage-locked" if this process uses the directory, under whatever name. Gives the function that frees it. */
export function claimDirectory(directory: string): () => void {
  const identity = identityOf(fs.statSync(directory, { bigint: true }));
  if (claims.has(identity) || isOpenInProcess(join(levelPath(directory), "LOCK"))) throw inUse(directory);
  claims.add(identity);
  return () => void claims.delete(identity);
}

const identityOf = ({ dev, ino }: fs.BigIntStats): string => `${dev}:${ino}`;

/** Finds a relay in a worker thread, whose claims are its own. Windows has no /dev/fd, but its locks have no such flaw. */
function isOpenInProcess(path: string): boolean {
  if (!fs.existsSync(path) || !fs.existsSync("/dev/fd")) return false;
  const identity = identityOf(fs.statSync(path, { bigint: true }));
  return fs.readdirSync("/dev/fd").some((descriptor) => {
    try {
      return identityOf(fs.fstatSync(Number(descriptor), { bigint: true })) === identity;
    } catch {
      return false; // closed since it was listed
    }
  });
}
