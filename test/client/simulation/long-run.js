// Runs the simulation with every fault, for more seeds than the suite has time for.
//   node test/client/simulation/long-run.js [RUNS] [STEPS] [FIRST_SEED]
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

const [runs = 10_000, steps = 25, first = 0] = process.argv.slice(2).map(Number);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

// Under node_modules, so that the bundle finds the project's packages.
const cache = here("../../../node_modules/.cache");
mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, "simulation-"));
const options = {
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  outExtension: { ".js": ".mjs" },
};
await build({ entryPoints: ["chance.js", "scenario.js"].map(here), outdir: folder, splitting: true, ...options });
await import(pathToFileURL(join(folder, "chance.mjs")));
const { everyFault, simulate } = await import(pathToFileURL(join(folder, "scenario.mjs")));
rmSync(folder, { recursive: true });

const totals = { runs: 0, failed: 0 };
for (let seed = first; seed < first + runs; seed++) {
  try {
    const counts = await simulate(seed, steps, everyFault);
    for (const kind in counts) totals[kind] = (totals[kind] ?? 0) + counts[kind];
  } catch (error) {
    totals.failed++;
    console.log(`Seed ${seed} failed:`, error);
  }
  if (++totals.runs % 500 === 0 || totals.runs === runs) console.log(JSON.stringify(totals));
}
process.exitCode = totals.failed ? 1 : 0;
