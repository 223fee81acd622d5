// The commands that edit a document with a file as the tool.
import { basename } from "node:path";
import { plainName } from "../../../core/base/crs-names.js";
import { countCells } from "../../../core/formats/index.js";
import { EditableGeoComplex, type Tool } from "../../../core/index.js";
import type { Options } from "./options.js";
import { describeCounts, say, showStatus, warn } from "./output.js";
import { checkIsDocument, editDocument, openSource, shown } from "./sources.js";

type Edit = (complex: EditableGeoComplex, tool: Tool) => void;

type OverlayOptions = Options & { prefix?: string };

export function overlay(places: string[], options: OverlayOptions): Promise<void> {
  const { prefix, fill } = options;
  // A drawing is filled as it is read, so that its faces get their labels. Any other tool is filled in the document.
  const isDrawing = /\.dxf$/i.test(places[1]);
  const edit: Edit = (complex, tool) => complex.overlay(tool, { prefix, fill: fill && !isDrawing });
  return editWith(places, isDrawing ? options : { ...options, fill: undefined }, "Overlay", edit);
}

export const subtract = (places: string[], options: Options): Promise<void> =>
  editWith(places, options, "Subtract", (complex, tool) => complex.subtract(tool));

export const intersect = (places: string[], options: Options): Promise<void> =>
  editWith(places, options, "Intersect with", (complex, tool) => complex.intersect(tool));

async function editWith([doc, file]: string[], options: Options, verb: string, edit: Edit): Promise<void> {
  checkIsDocument(doc);
  const read = await openSource(file);
  const label = file === "-" ? `${verb} a file` : `${verb} ${basename(shown(file))}`;

  /** Changes nothing, and gives the document's coordinate system, if the file has to be projected into that first. */
  const attempt = async (crs: string | undefined): Promise<string | undefined> => {
    const source = await read({ ...options, crs });
    const isDocument = source instanceof EditableGeoComplex;
    const tool = isDocument ? source : source.snapshot;
    const [properties, counts] = isDocument
      ? [source.properties(), source.counts()]
      : [source.snapshot.properties, countCells(source.snapshot)];
    if (counts[0] === 0) throw new Error(`${shown(file)} has no cells.`);
    const outcome = await editDocument(doc, options, (complex) => {
      const own = complex.properties();
      if (!isDocument && crs === undefined && typeof own.crs === "string" && plainName(own.crs) !== properties?.crs)
        return { crs: own.crs };
      if (!isDocument) source.warnings.forEach(warn);
      if (own.unit !== undefined && properties?.unit !== undefined && own.unit !== properties.unit)
        warn(
          `The unit of ${shown(file)} is ${properties.unit}, and the document's is ${own.unit}. Nothing was scaled.`,
        );
      showStatus(`${label}: crossing ${describeCounts(counts)} with the document`);
      const entries = complex.history().length;
      complex.transact(label, () => edit(complex, tool));
      const result = complex.history().length > entries ? "now has" : "is unchanged, with";
      return { summary: `${shown(doc)} ${result} ${describeCounts(complex.counts())}.` };
    });
    if (outcome.summary) say(outcome.summary);
    return outcome.crs;
  };
  const crs = await attempt(options.crs);
  if (crs !== undefined) await attempt(crs);
}
