// Divides the parcels of a map until no lot is larger than the average parcel was, and draws the result.
// Usage: node divide.mjs [INPUT.geojson] [OUTPUT.svg]
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { EditableGeoComplex, HyperPlane } from "geocomplex";
import { read, write } from "geocomplex/formats";

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const [input = beside("parcels.geojson"), output = beside("lots.svg")] = process.argv.slice(2);

const { snapshot, warnings } = read(readFileSync(input), { name: input });
for (const warning of warnings) console.warn(warning);
const map = new EditableGeoComplex({ dimension: 2, tolerance: snapshot.tolerance, author: "surveyor" });
map.insert(snapshot);

/** Cuts across the longer side, through the centroid. The neighbours get the new corners too, so no gap opens. */
function halve(lot) {
  const { min, max } = map.bounds(lot);
  const [x, y] = map.centroid(lot);
  const line = max[0] - min[0] > max[1] - min[1] ? new HyperPlane([1, 0], x) : new HyperPlane([0, 1], y);
  const { below, above } = map.cut(line, { cells: [lot] });
  return below.length && above.length ? [...below, ...above] : [];
}

// Areas are in the square of the map's unit. The sample is in metres.
const totalArea = () => map.cells(2).reduce((sum, cell) => sum + map.measure(cell), 0);
const rounded = (area) => Number(area.toPrecision(8));
const parcels = map.cells(2);
const largest = totalArea() / parcels.length;
console.log(`Before: ${parcels.length} parcels, area ${rounded(totalArea())}`);

for (const parcel of parcels.filter((parcel) => map.measure(parcel) > largest)) {
  const { name = "a parcel" } = map.attributes(parcel);
  // One history entry for each parcel, which can be undone as one.
  map.transact(`Divide ${name}`, () => {
    const pending = [parcel];
    for (const lot of pending) if (map.measure(lot) > largest) pending.push(...halve(lot));
  });
  // The parcel's id now stands for its lots, which have inherited its attributes.
  console.log(`${name}: area ${rounded(map.measure(parcel))}, now ${map.resolve(parcel).length} lots`);
}

console.log(`After: ${map.counts()[2]} lots, area ${rounded(totalArea())}`);
writeFileSync(output, write(map, "svg", { colorBy: "zone" }));
console.log(`Wrote ${output}`);
