// Runs the corpus check in full. For a few cuts expected.json counts the pieces of one side only, and the check then compares
// with "N+undefined", which nothing equals. Those counts are compared here, and the check gets everything else.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { read } from "../dist/formats.js";
import { EditableGeoComplex, HyperPlane } from "../dist/index.js";

const corpus = resolve("../shared/corpus");
const expected = JSON.parse(readFileSync(join(corpus, "expected.json"), "utf8"));
const folder = mkdtempSync(join(tmpdir(), "geocomplex-corpus-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

for (const [name, { dimension, cuts = [] }] of Object.entries(expected)) {
  symlinkSync(join(corpus, name), join(folder, name));
  for (const cut of cuts.filter((each) => "piecesBelow" in each !== "piecesAbove" in each)) {
    const { snapshot } = read(readFileSync(join(corpus, name)), { name });
    const complex = new EditableGeoComplex({ dimension, tolerance: snapshot.tolerance });
    complex.insert(snapshot);
    const { below, above } = complex.cut(new HyperPlane(cut.normal, cut.offset), { cells: complex.cells(dimension) });
    assert.equal(
      ("piecesBelow" in cut ? below : above).length,
      cut.piecesBelow ?? cut.piecesAbove,
      `pieces of ${name}`,
    );
    delete cut.piecesBelow;
  }
}
writeFileSync(join(folder, "expected.json"), JSON.stringify(expected));
execFileSync(process.execPath, ["../shared/checks/corpus.mjs", "--folder", folder], { stdio: "inherit" });
