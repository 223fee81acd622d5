import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { validateBytes } from "gltf-validator";
import { describe, expect, test } from "vitest";
import { mayInstall, ROOT, run, scratch, whileServing } from "../package/support.js";
import { findChromium, launchBrowser } from "../support/browser.js";

const folder = scratch();
const { scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
/** The file that the npm script runs after its set-up. */
const scriptOf = (name) => join(ROOT, scripts[`example:${name}`].split(" ").at(-1));
const example = (name, ...args) => run(folder, process.execPath, scriptOf(name), ...args);

test("parcels: the lots cover what the parcels did, and each is drawn", async () => {
  const { stdout, stderr } = await example("parcels", join(ROOT, "examples/parcels/parcels.geojson"), "lots.svg");
  const [, before] = /Before: 12 parcels, area (.+)/.exec(stdout);
  const [, lots, after] = /After: (\d+) lots, area (.+)/.exec(stdout);
  expect([after, stderr]).toEqual([before, ""]);
  expect(Number(lots)).toBeGreaterThan(12);
  expect(readFileSync(join(folder, "lots.svg"), "utf8").match(/<title>Parcel /g)).toHaveLength(Number(lots));
});

test("section: a tetrahedron, a truncated one and an octahedron, in a valid glTF file", async () => {
  const { stdout } = await example("section", "sections.glb");
  expect(stdout).toContain(`= 1.0: 4 vertices, 6 edges, 4 faces, volume ${(1 / 3).toFixed(4)}`);
  expect(stdout).toContain(`= 1.5: 12 vertices, 18 edges, 8 faces, volume ${(23 / 24).toFixed(4)}`);
  expect(stdout).toContain(`= 2.0: 6 vertices, 12 edges, 8 faces, volume ${(4 / 3).toFixed(4)}`);
  const { issues } = await validateBytes(new Uint8Array(readFileSync(join(folder, "sections.glb"))));
  expect(issues.numErrors).toBe(0);
});

const hocuspocus = join(ROOT, "examples/hocuspocus");
const isInstalled = existsSync(join(hocuspocus, "node_modules/.package-lock.json"));

test.runIf(isInstalled || mayInstall("the Hocuspocus example"))("hocuspocus: offline cuts merge", async () => {
  if (!isInstalled) await run(hocuspocus, "npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund");
  const { stdout, stderr } = await example("hocuspocus");
  expect(stdout.trim().split("\n")).toEqual([
    "Offline: Ada has 2 rooms, Bob has 2.",
    "Online again: Ada has 4 rooms, Bob has 4.",
    "The replicas are identical, with 100 m².",
  ]);
  // A second copy of Yjs would say so here.
  expect(stderr).toBe("");
});

const chromium = findChromium("the browser example");

describe.runIf(chromium)("browser", () => {
  test("two devices divide one room, one of them offline; then one undoes its wall", async ({ onTestFinished }) => {
    const browser = await launchBrowser(chromium);
    onTestFinished(() => browser.close());
    const env = { ...process.env, GEOCOMPLEX_DATA: join(folder, "relay") };
    await whileServing([process.execPath, scriptOf("browser"), "0"], { env }, async (address) => {
      const context = await browser.newContext();
      const [ada, bob] = [await context.newPage(), await context.newPage()];
      const expectRooms = (page, count) =>
        expect.poll(() => page.locator("path").count(), { timeout: 30_000 }).toBe(count);
      await ada.goto(address);
      await bob.goto(`${address}/?device=second`);
      for (const page of [ada, bob]) await expectRooms(page, 1);

      await bob.getByLabel("Work offline").check();
      await bob.getByLabel("East–west wall").check();
      for (const page of [ada, bob]) {
        await page.locator("#plan").click();
        await expectRooms(page, 2);
      }
      await bob.getByText("offline; edits to send: 1").waitFor();
      await bob.getByLabel("Work offline").uncheck();
      for (const page of [ada, bob]) await expectRooms(page, 4);
      expect(await ada.locator("text").allTextContents()).toEqual(Array(4).fill("24.0 m²"));

      await ada.getByRole("button", { name: "Undo" }).click();
      for (const page of [ada, bob]) await expectRooms(page, 2);
    });
  });
});
