import { basename } from "node:path";
import type { Command } from "commander";
import { write } from "../../../core/formats/index.js";
import { EditableGeoComplex, GeoComplex } from "../../../core/index.js";
import { isAddress } from "./address.js";
import { mergeInto } from "./edit.js";
import { attempt, exists, replaceFile, targetOf } from "./files.js";
import { formatOfName, isGeoc } from "./format-names.js";
import { withLock } from "./lock.js";
import { type Options, planeFor } from "./options.js";
import { clearStatus, describeCounts, say, showStatus, warn } from "./output.js";
import { checkIsDocument, editDocument, readAnything, readDocument, shown } from "./sources.js";

export async function importFile([file, doc]: string[], options: Options): Promise<void> {
  checkIsDocument(doc);
  const source = await readAnything(file, options);
  if (source instanceof EditableGeoComplex) return mergeInto(doc, source, options, true);
  const { snapshot } = source;
  const { dimension, tolerance } = snapshot;
  if (snapshot.cells.length === 0) throw new Error(`${file} has nothing to import.`);
  const insert = (complex: EditableGeoComplex) => {
    if (complex.dimension !== dimension)
      throw new Error(`The document has ${complex.dimension} dimensions, and ${file} has ${dimension}.`);
    showStatus(`Adding ${snapshot.cells.length.toLocaleString("en-US")} cells to the document`);
    complex.transact(file === "-" ? "Import" : `Import ${basename(file)}`, () => complex.insert(snapshot));
  };
  await editDocument(doc, options, insert, { dimension, tolerance });
  const counts = Array.from({ length: dimension + 1 }, () => 0);
  for (const { dim } of snapshot.cells) counts[dim]++;
  say(`Imported ${describeCounts(counts)} into ${shown(doc)}.`);
}

export async function exportFile([doc, file]: string[], options: Options, command: Command): Promise<void> {
  const misuse = (message: string) => command.error(message, { exitCode: 2 });
  const format = options.format ?? formatOfName(file);
  const binary = options.text ? false : options.binary;
  const isSection = options.normal !== undefined;
  if (isAddress(file)) misuse("export writes a file. To put something on a relay, use import or merge.");
  if (isSection !== (options.offset !== undefined)) misuse("A section needs both --normal and --offset.");
  if (options.colorBy !== undefined && format !== "svg") misuse("--color-by applies only to SVG.");
  if (binary !== undefined && !["off", "ply", "stl"].includes(format ?? ""))
    misuse("--binary and --text apply only to OFF, PLY and STL.");
  if (isGeoc(file)) {
    if (format || isSection) misuse("A .geoc file gets the whole document, so --format and --normal do not apply.");
    // A copy would carry the damaged edits under their old ids, and keep the sound ones out of whatever it is merged into.
    if (options.salvage) misuse("--salvage does not write a .geoc file. Write .json, and import that.");
    return copyDocument(doc, file);
  }
  if (!format && file === "-") misuse("Standard output needs --format.");
  if (!format)
    return misuse(
      `The format of ${shown(file)} is not known. Give --format, or end it in .off, .obj, .stl, .ply, .geojson, .json, .svg, .glb or .geoc.`,
    );
  if (file !== "-") {
    const target = await attempt(`write ${file}`, () => targetOf(file));
    if (target === (await targetOf(doc).catch(() => undefined)))
      throw new Error(`${file} is what is being exported. Choose another name.`);
    if (isGeoc(target)) throw new Error(`${file} is a link to a .geoc file, which export does not replace.`);
  }

  const source = await readAnything(doc, options);
  showStatus(`Writing ${file}`);
  let complex = source instanceof EditableGeoComplex ? source : GeoComplex.fromSnapshot(source.snapshot);
  if (isSection) {
    complex = complex.section(planeFor(complex, options), { local: complex.dimension > 3 || format === "geojson" });
    if (complex.counts()[0] === 0) throw new Error("The plane meets nothing, so the section is empty.");
  }
  if (format === "svg" && complex.counts()[3] > 0)
    throw new Error("SVG is flat, and this has solids. Choose a section with --normal and --offset.");
  const bytes = write(complex, format, { onWarning: warn, binary, colorBy: options.colorBy });
  if (file !== "-") {
    await replaceFile(file, bytes);
    return say(`Exported ${describeCounts(complex.counts())} to ${shown(file)}.`);
  }
  // Users' text is in the bytes, and could steer a terminal.
  if (process.stdout.isTTY) throw new Error("Standard output is a terminal. Redirect it, or name a file.");
  clearStatus();
  process.stdout.write(bytes);
}

async function copyDocument(doc: string, file: string): Promise<void> {
  const complex = await readDocument(doc);
  await withLock(file, async () => {
    if (await exists(file))
      throw new Error(`${file} exists, and its history would be lost. Use merge to bring it up to date.`);
    await replaceFile(file, complex.save());
  });
  say(`Exported ${shown(doc)} with its history to ${file}.`);
}
