// The editor's script time in Chromium, with 100,000 cells: pointing, picking, and edits made with the mouse.
// Usage: npm run build && node bench/editor.mjs
// Each figure is the page's own thread time in script, from the input until the page is idle: the edit, the buffers,
// the panels, the draw calls, saving and sending. The GPU's time is not in it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startRelay } from "../dist/server.js";
import { User } from "../test/editor/user.js";
import { findChromium, launchBrowser } from "../test/support/browser.js";

const SIDE = 158;
const ROUNDS = 15;

/** Squares in map coordinates: 159² vertices, 2·158·159 edges and 158² faces. */
function parcels() {
  const corner = (x, y) => [500_000 + 10 * x, 5_000_000 + 10 * y];
  const features = Array.from({ length: SIDE * SIDE }, (_, index) => {
    const [x, y] = [index % SIDE, Math.floor(index / SIDE)];
    const ring = [corner(x, y), corner(x + 1, y), corner(x + 1, y + 1), corner(x, y + 1), corner(x, y)];
    const properties = { zone: "ABCDE"[(Math.floor(x / 9) + Math.floor(y / 7)) % 5] };
    return { type: "Feature", properties, geometry: { type: "Polygon", coordinates: [ring] } };
  });
  return JSON.stringify({ type: "FeatureCollection", features });
}

const data = mkdtempSync(join(tmpdir(), "geocomplex-bench-"));
const relay = await startRelay({ port: 0, data });
const browser = await launchBrowser(findChromium("the editor's benchmark"));
try {
  const user = await User.arrive(browser, `http://127.0.0.1:${relay.port}`, "Bench");
  const { page } = user;
  page.setDefaultTimeout(300_000);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const scriptTime = async () =>
    (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ScriptDuration").value * 1000;
  const idle = () => page.evaluate(() => new Promise((done) => setTimeout(() => requestAnimationFrame(done), 400)));

  async function measure(label, act, prepare) {
    const times = [];
    for (let round = 0; round < ROUNDS; round++) {
      await prepare?.(round);
      await idle();
      const before = await scriptTime();
      await act(round);
      await idle();
      times.push((await scriptTime()) - before);
    }
    const [first] = times;
    times.sort((a, b) => a - b);
    const [median, worst] = [times[ROUNDS >> 1], times.at(-1)].map((time) => time.toFixed(1));
    console.log(`${label.padEnd(34)} median ${median} ms, worst ${worst} ms, first ${first.toFixed(1)} ms`);
  }

  await user.visit();
  await page.evaluate(() => {
    window.longestTask = 0;
    const note = ({ duration }) => (window.longestTask = Math.max(window.longestTask, duration));
    window.watchTasks = () =>
      new PerformanceObserver((list) => list.getEntries().forEach(note)).observe({ type: "longtask" });
  });
  const file = parcels();
  const started = performance.now();
  await user.drop("parcels.geojson", file);
  await page.evaluate(() => window.watchTasks());
  await page.getByText("Synced", { exact: true }).waitFor();
  await page.locator(".banner").waitFor({ state: "detached" });
  const before = await user.counts();
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const pause = Math.round(await page.evaluate(() => window.longestTask));
  console.log(`${before.reduce((sum, count) => sum + count)} cells imported, drawn and synced in ${seconds} s`);
  console.log(`The page's longest pause meanwhile: ${pause} ms`);

  // Places are worked out beforehand, so that Playwright's own script is not counted.
  const [left, top] = await user.place([0, 0]);
  const spot = (round, dx = 0, dy = 0) => [
    left - 140 + 70 * (round % 5) + dx,
    top - 70 + 70 * Math.floor(round / 5) + dy,
  ];
  await measure("Point at a face, all in view", (round) => page.mouse.move(...spot(round)));
  await measure("Pick a face, all in view", (round) => page.mouse.click(...spot(round)));
  await page.keyboard.press("0");
  await measure("Pick a vertex, all in view", (round) => page.mouse.click(...spot(round)));

  for (let step = 0; step < 12; step++) await page.keyboard.press("+");
  const stroke = (dx, dy) => async (round) => {
    await page.mouse.move(...spot(round));
    await page.mouse.down();
    await page.mouse.move(...spot(round, dx, dy));
  };
  await page.keyboard.press("Escape");
  await page.keyboard.press("c");
  await page.keyboard.down("Alt");
  await measure("Cut faces", () => page.mouse.up(), stroke(31, 23));
  await page.keyboard.up("Alt");
  const cut = await user.counts();
  if (cut[2] < before[2] + ROUNDS) throw new Error(`The cuts were not made: ${await user.notices()}`);
  await measure("Undo a cut", () => page.keyboard.press("Control+z"));

  await page.keyboard.press("v");
  await page.keyboard.press("2");
  await measure(
    "Drag a face",
    () => page.mouse.up(),
    async (round) => {
      await page.mouse.click(...spot(round));
      await stroke(16, 0)(round);
    },
  );
  await measure(
    "Delete a face",
    () => page.keyboard.press("Delete"),
    (round) => page.mouse.click(...spot(round, 30, 30)),
  );
  if ((await user.counts())[2] !== before[2] - ROUNDS) throw new Error("The faces were not deleted");
  if (user.problems.length > 0) throw new Error(user.problems.join("\n"));
} finally {
  await browser.close();
  await relay.close();
  rmSync(data, { recursive: true });
}
