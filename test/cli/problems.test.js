import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { collection, feature, rectangle } from "../formats/files.js";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "geocomplex-problems-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const run = (line) => spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8" });

const parcel = (name, ...corners) => feature("Polygon", [rectangle(...corners)], { name });

test("check fails on a dirty map, and mend cleans it", () => {
  const features = [parcel("field", 0, 0, 4, 4), parcel("barn", 3, 1, 5, 2), parcel("path", 0, 4, 4, 4.1)];
  writeFileSync(join(cwd, "farm.geojson"), collection(features));
  expect(run("check farm.geojson")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^overlap at .*"field".*"barn".*\n$/),
    stderr: expect.stringContaining("farm.geojson has 1 problem: overlap 1."),
  });

  run("import farm.geojson farm.geoc");
  expect(run("mend farm.geoc --width 0.2")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^overlap at .*: 1 from .*\nMended 1 problem in farm.geoc/),
    stderr: expect.stringMatching(/Not mended: sliver .*"path"/),
  });
  expect(run("check farm.geoc")).toMatchObject({ status: 0, stdout: "No problems.\n" });
  expect(JSON.parse(run("check farm.geoc --width 0.2 --json").stdout)).toMatchObject([{ kind: "sliver" }]);
}, 60_000);
