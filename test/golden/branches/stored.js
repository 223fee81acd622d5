import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect } from "vitest";

const folder = new URL("../data/branches/", import.meta.url);

/** The logs that write.js stored, each with what the release made of it. */
export const branchLogs = readdirSync(folder)
  .flatMap((file) => JSON.parse(gunzipSync(readFileSync(new URL(file, folder)))))
  .map(({ name, base64, expected }) => ({ name, bytes: Buffer.from(base64, "base64"), expected }));

/** A later release may list more conflicts, and more cells in one, but must not lose any. */
export function expectConflictsKept(conflicts, released) {
  const byId = new Map(conflicts.map((conflict) => [conflict.id, conflict]));
  for (const { cells, ...fields } of released)
    expect(byId.get(fields.id), fields.id).toMatchObject({ ...fields, cells: expect.arrayContaining(cells) });
}
