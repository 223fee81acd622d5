import { userInfo } from "node:os";
import { getHeapStatistics } from "node:v8";
import { importFile, type ImportOptions, type ImportResult, LIMITS } from "../../../core/formats/index.js";
import { plural } from "../../../core/formats/report.js";
import { EditableGeoComplex, GeoComplexError } from "../../../core/index.js";
import { isAddress, parseAddress, withRelayDocument } from "./address.js";
import { readBeside } from "./companions.js";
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
export async function readAnything(place: string, options: Options): Promise<EditableGeoComplex | ImportResult> {
  const source = await (await openSource(place))(options);
  if (source instanceof EditableGeoComplex) return options.at === undefined ? source : source.fork({ at: options.at });
  if (options.at !== undefined) throw new Error(`--at applies to documents, and ${shown(place)} has no history.`);
  source.warnings.forEach(warn);
  return source;
}

/** The options that only a file can take, with their flags. */
const FILE_FLAGS = {
  tolerance: "--tolerance",
  layer: "--layer",
  fill: "--fill",
  gap: "--gap",
  arcTolerance: "--arc-tolerance",
};

/** Gives a function that can read the source more than once, with other options, even if it is standard input. */
export async function openSource(
  place: string,
): Promise<(options: Options) => Promise<EditableGeoComplex | ImportResult>> {
  if (isAddress(place) || isGeoc(place))
    return (options) => {
      for (const [key, flag] of Object.entries(FILE_FLAGS))
        if (options[key as keyof Options] !== undefined)
          throw new Error(`${flag} applies to files that are imported, and ${shown(place)} is a document.`);
      return readDocument(place, options.salvage);
    };
  const bytes = await about(place, () => readBytes(place, LIMITS.bytes));
  return (options) =>
    about(place, async () => {
      try {
        return await importFile(bytes, importOptions(place, options));
      } catch (error) {
        if (!(error instanceof GeoComplexError)) throw error;
        if (error.code === "several-layers") error.message += " Name it with --layer.";
        error.message = error.message.replace("Give its source CRS.", "Name that with --source-crs.");
        if (error.code !== "unknown-format") throw error;
        try {
          return noteReadOnly(load(bytes, { salvage: options.salvage }));
        } catch {
          throw error;
        }
      }
    });
}

function importOptions(
  place: string,
  { tolerance, layer, crs, sourceCrs, up, fill, gap, arcTolerance }: Options,
): ImportOptions {
  const onProgress = (done: number) => {
    if (done < 1) checkMemory();
    showStatus(`Reading ${place}`, done);
  };
  return {
    ...{ name: place, tolerance, layer, crs, up, arcTolerance, onProgress },
    fill: gap ?? fill,
    sourceCrs: sourceCrs === "none" ? null : sourceCrs,
    beside: place === "-" ? undefined : (name) => readBeside(place, name),
  };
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
