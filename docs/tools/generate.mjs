// Rewrites the generated parts of the manual from dist/: `npm run docs`.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { apiPage } from "./api.mjs";
import { ROOT } from "./markdown.mjs";
import { guidePictures } from "./pictures.mjs";

for (const [path, text] of [["docs/api.md", await apiPage()], ...(await guidePictures())]) {
  writeFileSync(join(ROOT, path), text);
  console.log(`Wrote ${path}`);
}
