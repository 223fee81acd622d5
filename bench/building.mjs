// Hulls, and amendments of long histories. Times are CPU seconds.
import { countCells } from "../dist/formats.js";
import { EditableGeoComplex, HyperPlane } from "../dist/index.js";
import { hull } from "../dist/shapes.js";
import { seeded } from "../test/support/random.js";

function timed(work) {
  const start = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(start);
  return [((user + system) / 1e6).toFixed(2), result];
}

const random = seeded(1);
const inCube = () => [1, 2, 3].map(() => 2 * random() - 1);
function inBall() {
  const point = inCube();
  return Math.hypot(...point) < 1 ? point : inBall();
}
const onSphere = (point = inBall()) => point.map((x) => x / Math.hypot(...point));

const [pointCount = 100_000, cutCount = 1000] = process.argv.slice(2).map(Number);
function onRims(index) {
  const angle = (4 * Math.PI * (index >> 1)) / pointCount;
  return [Math.cos(angle), Math.sin(angle), index % 2];
}
const clouds = {
  "in a cube": inCube,
  "in a ball": inBall,
  "on a sphere": () => onSphere(),
  "on a cylinder's rims": onRims,
};
for (const [where, make] of Object.entries(clouds)) {
  const points = Array.from({ length: pointCount }, (_, index) => make(index));
  const [seconds, snapshot] = timed(() => hull(points));
  console.log(`Hull of ${pointCount} points ${where}: ${seconds} s, cells by dimension ${countCells(snapshot)}`);
}

// Every later cut crosses the first at a slant, so every one of them is revised.
const plan = new EditableGeoComplex({ dimension: 2 });
plan.addBox([0, 0], [10, cutCount + 1]);
let { below: rest } = plan.cut(new HyperPlane([1, 0], 4));
const [making] = timed(() => {
  for (let y = 1; y <= cutCount; y++) rest = plan.cut(new HyperPlane([0.01, 1], y), { cells: rest }).above;
});
const bytes = plan.save().length;
const [amending] = timed(() => plan.amend(plan.history()[1].id, (past) => past.cut(new HyperPlane([1, 0], 6))));
console.log(`${cutCount} cuts: ${making} s and ${bytes} bytes to make`);
console.log(`Amending the cut beneath them: ${amending} s and ${plan.save().length - bytes} bytes`);
