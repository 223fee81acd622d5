// Runs a block of the manual as a reader would: as a module of its own, in an empty project that has geocomplex.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "./markdown.mjs";

/** Gives what the module prints. Rejects if it fails or does not end. */
export async function runModule(code) {
  const outer = mkdtempSync(join(tmpdir(), "geocomplex-docs-"));
  const project = join(outer, "project");
  try {
    mkdirSync(join(project, "node_modules"), { recursive: true });
    symlinkSync(ROOT, join(project, "node_modules/geocomplex"), "junction");
    symlinkSync(join(ROOT, "node_modules"), join(outer, "node_modules"), "junction");
    writeFileSync(join(project, "block.mjs"), code);
    const options = { cwd: project, env: { ...process.env, TMPDIR: project }, timeout: 60_000 };
    return (await promisify(execFile)(process.execPath, ["block.mjs"], options)).stdout;
  } finally {
    rmSync(outer, { recursive: true, force: true });
  }
}
