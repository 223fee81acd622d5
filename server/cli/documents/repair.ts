import { node } from "../../../client/node.js";
import { fetchLog } from "../../../client/open.js";
import { plural } from "../../../core/formats/report.js";
import { LogRepair, type LogPiece } from "../../../core/replica/repair.js";
import { createLogDocument } from "../../../core/replica/yjs/document.js";
import { takeUpdate } from "../../../core/replica/yjs/exchange.js";
import { updateIn } from "../../../core/replica/yjs/file.js";
import { fileOf, itemsIn } from "../../../core/replica/yjs/items-file.js";
import { isAddress, parseAddress, reword } from "./address.js";
import { exists, readBytes, replaceFile } from "./files.js";
import { isGeoc } from "./format-names.js";
import type { Options } from "./options.js";
import { say } from "./output.js";
import { about, checkIsDocument } from "./sources.js";

export async function repair([place, copy]: string[], { without }: Options): Promise<void> {
  checkIsDocument(place);
  if (copy === undefined && without) throw new Error("Name the .geoc file that is to get the copy, before --without.");
  if (copy !== undefined && (isAddress(copy) || !isGeoc(copy)))
    throw new Error("The copy must be a .geoc file. The import command can then put it on a relay.");
  if (copy !== undefined && (await exists(copy))) throw new Error(`${copy} exists already. Name a new file.`);

  const log = await about(place, async () => new LogRepair(await readItems(place)));
  const pieces = log.pieces();
  if (copy === undefined) return pieces.forEach((piece) => say(describe(piece)));

  const dropped = new Set(without ?? pieces.filter(({ isReadable }) => !isReadable).map(({ id }) => id));
  if (!dropped.size) throw new Error("Every item can be read. Choose what to leave out with --without.");
  await replaceFile(copy, fileOf(log.without([...dropped])));
  for (const piece of pieces) if (dropped.has(piece.id)) say(`Left out ${describe(piece)}`);
  const kept = pieces.filter(({ id, isReadable }) => isReadable && !dropped.has(id));
  say(`Wrote ${copy}, with ${plural(kept.length, "entry", "entries")}.`);
}

async function readItems(place: string): Promise<Uint8Array[]> {
  if (isAddress(place)) return itemsIn(await fetchLog(node, parseAddress(place)).catch(reword));
  const doc = createLogDocument();
  takeUpdate(doc, updateIn(await readBytes(place)));
  return itemsIn(doc);
}

function describe({ id, bytes, description, isReadable }: LogPiece): string {
  return `${id}  ${plural(bytes, "byte")}  ${isReadable ? description : `An item that is skipped, as ${description}`}`;
}
