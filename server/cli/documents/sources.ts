import { userInfo } from "node:os";
import { getHeapStatistics } from "node:v8";
import { LIMITS, read, type ReadResult } from "../../../core/formats/index.js";
import { plural } from "../../../core/formats/report.js";
import { EditableGeoComplex, GeoComplexError } from "../../../core/index.js";
import { isAddress, parseAddress, withRelayDocument } from "./address.js";
import { exists, readBytes, replaceFile } from "./files.js";
import { formatOfName, isGeoc } from "./format-names.js";
import { withLock } from "./lock.js";
import type { Options } from "./options.js";
import { showStatus, warn, withoutTokens } from "./output.js";

const YOUNG_GENERATION_BYTES = 48 * 2 ** 20;

/** A path or an address, fit for a message. */
export const shown = (place: string): string => (isAddress(place) ? parseAddress(place).shown : withoutTokens(place));

/** Says which file or address a failure is about, unless it does so itself. */
export async function about<Result>(place: string, work: () => Result | Promise<Result>): Promise<Result> {
  const name = shown(place);
  try {
    return await work();
  } catch (error) {
    if (error instanceof Error && !error.message.includes(name)) error.message = `${name}: ${error.message}`;
    throw error;
  }
}

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user id that has no name.
    return process.env.USER || "unknown";
  }
}

export function checkIsDocument(place: string): void {
  if (!isAddress(place) && formatOfName(place))
    throw new Error(
      `${place} is not a document. A document is a .geoc file or a relay's address, and import makes one.`,
    );
}

function load(bytes: Uint8Array, { author, salvage }: Options): EditableGeoComplex {
  if (bytes.length === 0) throw new Error("The file is empty.");
  showStatus("Opening the document");
  const complex = EditableGeoComplex.load(bytes, { author, salvage });
  const lost = salvage ? complex.conflicts().filter(({ kind }) => kind === "skipped" || kind === "waiting") : [];
  if (lost.length)
    warn(`${plural(lost.length, "edit")} could not be salvaged, being damaged or made after one that is.`);
  return complex;
}

/** Node would otherwise stop with pages of diagnostics. */
function checkMemory(): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used < 0.88 * (limit - YOUNG_GENERATION_BYTES)) return;
  const megabytes = 2 * Math.round(limit / 2 ** 20);
  throw new Error(
    `The file needs more memory than Node allows. Set NODE_OPTIONS=--max-old-space-size=${megabytes} and try again.`,
  );
}

function noteReadOnly(complex: EditableGeoComplex): EditableGeoComplex {
  if (complex.readOnly) warn(complex.readOnly);
  return complex;
}

export function readDocument(place: string, salvage = false): Promise<EditableGeoComplex> {
  checkIsDocument(place);
  return about(place, async () =>
    isAddress(place)
      ? withRelayDocument(parseAddress(place), {}, (complex) => complex)
      : noteReadOnly(load(await readBytes(place), { salvage })),
  );
}

/** A document, or else a file in one of the formats, whose warnings are printed. */
export async function readAnything(
  place: string,
  { tolerance, salvage }: Options,
): Promise<EditableGeoComplex | ReadResult> {
  if (isAddress(place) || isGeoc(place)) {
    if (tolerance !== undefined)
      throw new Error(`--tolerance applies to files that are imported, and ${shown(place)} is a document.`);
    return readDocument(place, salvage);
  }
  return about(place, async () => {
    const bytes = await readBytes(place, LIMITS.bytes);
    const onProgress = (done: number) => {
      if (done < 1) checkMemory();
      showStatus(`Reading ${place}`, done);
    };
    try {
      const result = read(bytes, { name: place, tolerance, onProgress });
      result.warnings.forEach(warn);
      return result;
    } catch (error) {
      if (!(error instanceof GeoComplexError && error.code === "unknown-format")) throw error;
      try {
        return noteReadOnly(load(bytes, { salvage }));
      } catch {
        throw error;
      }
    }
  });
}

/**
 * Runs `edit` on the document and stores what it changed. If it throws, nothing is stored.
 *
 * @param ifMissing How to create the document. Without it, the document has to exist.
 */
export function editDocument<Result>(
  place: string,
  { author = loginName() }: Options,
  edit: (complex: EditableGeoComplex) => Result,
  ifMissing?: { dimension: number; tolerance?: number },
): Promise<Result> {
  checkIsDocument(place);
  if (isAddress(place))
    return about(place, () => withRelayDocument(parseAddress(place), { author, ...ifMissing }, edit));
  if (place === "-") throw new Error("Standard input cannot be edited. Name a .geoc file or a relay's address.");
  return about(place, () =>
    withLock(place, async () => {
      const isNew = ifMissing && !(await exists(place));
      // Other commands tell a document by its name: `export` would replace one that is called otherwise.
      if (isNew && !isGeoc(place))
        throw new Error(`Cannot create ${place}: a document's name ends in .geoc, and an address starts with ws://.`);
      const complex = isNew
        ? new EditableGeoComplex({ ...ifMissing, author })
        : load(await readBytes(place), { author });
      const before = isNew ? undefined : complex.version();
      const result = edit(complex);
      if (!before || Buffer.compare(before, complex.version()) !== 0) {
        showStatus(`Saving ${place}`);
        await replaceFile(place, complex.save());
      }
      return result;
    }),
  );
}
