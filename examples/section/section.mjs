// Pushes a four-dimensional cube through three-dimensional space, corner first.
// Usage: node section.mjs [OUTPUT.glb]
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { EditableGeoComplex, HyperPlane } from "geocomplex";
import { write } from "geocomplex/formats";

const [output = fileURLToPath(new URL("sections.glb", import.meta.url))] = process.argv.slice(2);

const tesseract = new EditableGeoComplex({ dimension: 4 });
tesseract.addBox([0, 0, 0, 0], [1, 1, 1, 1]);
console.log(`The tesseract's cells, by dimension: ${tesseract.counts().join(", ")}`);

const gallery = new EditableGeoComplex({ dimension: 3 });
for (const sum of [0.5, 1, 1.5, 2, 2.5, 3, 3.5]) {
  // With `local`, the section is a 3D complex in the hyperplane's own coordinates.
  const section = tesseract.section(new HyperPlane([1, 1, 1, 1], sum), { local: true });
  const [solid] = section.cells(3);
  const [vertices, edges, faces] = section.counts();
  const [name, volume] = [`x + y + z + w = ${sum.toFixed(1)}`, section.measure(solid).toFixed(4)];
  console.log(`${name}: ${vertices} vertices, ${edges} edges, ${faces} faces, volume ${volume}`);

  const copy = gallery.insert(section.toJSON()).get(solid);
  gallery.translate([copy], [4 * sum, 0, 0]);
  gallery.set(copy, "name", name);
}

writeFileSync(output, write(gallery, "glb"));
console.log(`Wrote ${output}, with the sections in a row. Any glTF viewer opens it.`);
