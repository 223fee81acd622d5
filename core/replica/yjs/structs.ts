// Yjs updates at the level of their structs: writing some of them, and cutting a long difference into pieces.
import { writeVarUint } from "lib0/encoding";
import * as Y from "yjs";

export type Struct = Y.Item | Y.GC | Y.Skip;
/** Consecutive structs of one Yjs client. The first `offset` clock ticks of the first are left out. */
export type Run = { structs: Struct[]; offset: number };
export type Deletions = Map<number, { clock: number; len: number }[]>;
/** A decoded state vector: the next clock of each Yjs client. */
export type Clocks = Map<number, number>;

export function bytesOf(struct: Struct): Uint8Array | undefined {
  return struct instanceof Y.Item && struct.content instanceof Y.ContentBinary ? struct.content.content : undefined;
}

export const endOf = (struct: Struct): number => struct.id.clock + struct.length;

/** The ids that must be present before this struct can be placed. The first decides which shared type it joins. */
export function needsOf(struct: Struct): Y.ID[] {
  if (!(struct instanceof Y.Item)) return [];
  const parent = struct.parent instanceof Y.AbstractType ? struct.parent._item?.id : struct.parent;
  return [struct.origin, struct.rightOrigin, parent].filter((id) => id instanceof Y.ID);
}

export function encodeUpdate(runs: Run[], deletions: Deletions = new Map()): Uint8Array {
  const encoder = new Y.UpdateEncoderV1();
  const write = (...numbers: number[]): void => numbers.forEach((value) => writeVarUint(encoder.restEncoder, value));
  write(runs.length);
  // Y.mergeUpdates relies on this order.
  for (const { structs, offset } of runs.sort((a, b) => b.structs[0].id.client - a.structs[0].id.client)) {
    write(structs.length, structs[0].id.client, structs[0].id.clock + offset);
    structs.forEach((struct, i) => struct.write(encoder, i ? 0 : offset));
  }
  write(deletions.size);
  for (const [client, ranges] of deletions) {
    write(client, ranges.length);
    for (const { clock, len } of ranges) write(clock, len);
  }
  return encoder.toUint8Array();
}

function sizeOf(struct: Struct): number {
  if (struct instanceof Y.Item && struct.content instanceof Y.ContentBinary) return struct.content.content.length + 20;
  const encoder = new Y.UpdateEncoderV1();
  struct.write(encoder, 0);
  return encoder.toUint8Array().length;
}

/** About how many bytes of `doc` a peer with these clocks lacks. */
export function missingBytes(doc: Y.Doc, clocks: Clocks): number {
  let total = 0;
  for (const [client, structs] of doc.store.clients) {
    const clock = clocks.get(client) ?? 0;
    for (let i = structs.length - 1; i >= 0 && endOf(structs[i]) > clock; i--) total += sizeOf(structs[i]);
  }
  return total;
}

/**
 * The next piece of what a peer with these clocks lacks; the clocks advance past it. A piece stops at the struct that
 * takes it over `maxBytes`, and needs nothing from later pieces, so an interrupted transfer keeps what has arrived.
 * `doc` may change between calls. The last piece carries the deletions, and structs that still wait for others.
 */
export function nextPiece(doc: Y.Doc, clocks: Clocks, maxBytes: number): { bytes: Uint8Array; last: boolean } {
  const before = new Map(clocks);
  const runs = new Map<number, Run>();
  const lacks = ({ client, clock }: Y.ID): boolean => clock >= (clocks.get(client) ?? 0);
  let size = 0;
  for (const structs of doc.store.clients.values()) {
    const wanted = [Y.createID(structs[0].id.client, endOf(structs[structs.length - 1]) - 1)];
    while (wanted.length) {
      const target = wanted[wanted.length - 1];
      if (!lacks(target)) {
        wanted.pop();
        continue;
      }
      if (size >= maxBytes) return { bytes: encodeUpdate([...runs.values()]), last: false };
      const clock = clocks.get(target.client) ?? 0;
      const struct: Struct = Y.getItem(doc.store, Y.createID(target.client, clock));
      const need = needsOf(struct).find(lacks);
      if (need) {
        wanted.push(need);
        continue;
      }
      const run = runs.get(target.client);
      if (run) run.structs.push(struct);
      else runs.set(target.client, { structs: [struct], offset: clock - struct.id.clock });
      clocks.set(target.client, endOf(struct));
      size += sizeOf(struct);
    }
  }
  return { bytes: Y.encodeStateAsUpdate(doc, Y.encodeStateVector(before)), last: true };
}
