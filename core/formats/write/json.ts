import { Output } from "./output.js";
import type { Job } from "./scene.js";

/** One cell on each line, which keeps differences between two files short. */
export function writeJson({ complex }: Job): Uint8Array {
  const { cells, ...header } = complex.toJSON();
  const out = new Output();
  out.line(`${JSON.stringify(header).slice(0, -1)},"cells":[`);
  cells.forEach((cell, k) => out.line(JSON.stringify(cell) + (k + 1 < cells.length ? "," : "")));
  out.line("]}");
  return out.finish();
}
