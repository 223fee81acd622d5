// Reads a file, and on request stores it in a document, away from the page's thread.
import { countCells, importFile } from "../../../core/formats/index.js";
import { EditableGeoComplex, type Snapshot } from "../../../core/index.js";
import { openDocument } from "../../browser.js";
import { formatNumber, messageOf, plural } from "../model/text.js";
import type { Contents, ReadRequest, Reply, Request, StoreRequest } from "./messages.js";
import { insertSnapshot } from "./snapshots.js";

const SMALL = 3000;

let held: { name: string; contents: Contents; source: Snapshot | Uint8Array };

const reply = (message: Reply) => postMessage(message);

function holdSnapshot(name: string, snapshot: Snapshot, warnings: string[], layers?: string[]): void {
  const cells = countCells(snapshot).reduce((sum, count) => sum + count);
  const { dimension, properties } = snapshot;
  const contents = { dimension, cells, warnings, layers, properties };
  held = { name, source: snapshot, contents: cells <= SMALL ? { ...contents, snapshot } : contents };
}

async function readFile({ file, beside: others = [], options, salvage }: ReadRequest): Promise<void> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (/\.geoc$/i.test(file.name)) {
    const complex = EditableGeoComplex.load(bytes, { salvage });
    if (salvage) {
      // In a merge its damaged edits would keep the sound ones out, so only the cells go on.
      const lost = complex.conflicts().filter(({ kind }) => kind === "skipped" || kind === "waiting");
      const warning = `${plural(lost.length, "edit")} could not be read, and the history is not kept.`;
      return holdSnapshot(file.name, complex.toJSON(), [warning]);
    }
    const cells = complex.counts().reduce((sum, count) => sum + count);
    const contents = {
      dimension: complex.dimension,
      cells,
      warnings: [],
      entries: complex.history().map(({ id }) => id),
    };
    held = { name: file.name, source: bytes, contents };
    return;
  }
  const onProgress = (fraction: number) => reply({ kind: "progress", step: "Reading the file", fraction });
  const beside = async (path: string) => {
    const other = others.find(({ name }) => name.toLowerCase() === path.split("/").at(-1)!.toLowerCase());
    return other && new Uint8Array(await other.arrayBuffer());
  };
  const { snapshot, warnings, layers } = await importFile(bytes, { ...options, name: file.name, onProgress, beside });
  holdSnapshot(file.name, snapshot, warnings, layers);
}

async function store({ name, dimension, authorName, directory }: StoreRequest): Promise<void> {
  const { source, contents } = held;
  reply({ kind: "progress", step: `Building ${formatNumber(contents.cells)} cells` });
  const tolerance = source instanceof Uint8Array ? undefined : source.tolerance;
  const document = await openDocument({ name, dimension, tolerance, authorName, directory });
  try {
    if (source instanceof Uint8Array) document.complex.merge(source);
    else insertSnapshot(document.complex, source, held.name);
    reply({ kind: "progress", step: "Saving on this device" });
  } finally {
    await document.close();
  }
}

addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  try {
    if (data.kind === "read") await readFile(data);
    else if (data.kind === "flatten")
      holdSnapshot(held.name, EditableGeoComplex.load(held.source as Uint8Array).toJSON(), []);
    else if (data.kind === "parse") holdSnapshot(data.name, data.snapshot, []);
    else await store(data);
    reply({ kind: "done", contents: held.contents });
  } catch (error) {
    const { code, layers } = error as { code?: string; layers?: string[] };
    reply({ kind: "failed", message: messageOf(error), code, layers });
  }
});
