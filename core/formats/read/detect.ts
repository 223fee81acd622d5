import { refuse } from "../../base/errors.js";
import { decodeText } from "../source/text.js";
import { OFF_KEYWORD } from "./off.js";
import { hasBinaryStlLength } from "./stl.js";

/** JSON stands for both GeoJSON and the snapshot, which only parsing tells apart. */
export type Syntax = "off" | "obj" | "stl" | "ply" | "json";

const EXTENSIONS: [RegExp, Syntax][] = [
  [/\.\w{0,3}off$/i, "off"],
  [/\.obj$/i, "obj"],
  [/\.stl[ab]?$/i, "stl"],
  [/\.ply$/i, "ply"],
  [/\.(geo|nd)?json(l|s|seq)?$/i, "json"],
];

/** What people often have in place of the file that they meant. */
const MISTAKES: [(head: string) => boolean, string][] = [
  [(head) => head.startsWith("\x1f‹") || head.startsWith("PK\x03\x04"), "is compressed. Unpack it first"],
  [(head) => head.startsWith("glTF"), "is glTF, which importFile reads"],
  [(head) => head.startsWith("version https://git-lfs"), "is a Git LFS pointer, not the data. Run git lfs pull"],
  [(head) => /^\s*<(!doctype html|html)/i.test(head), "is a web page. Download the raw file"],
  [(head) => /^\s*<(\?xml|svg)/i.test(head), "is XML or SVG, which is not read"],
];

/** The content decides; the name helps only where the content is not clear. */
export function detect(bytes: Uint8Array, text: Uint8Array, name: string): Syntax {
  if (hasBinaryStlLength(bytes)) return "stl";
  const head = decodeText(text.subarray(0, 65536));
  const mistake = MISTAKES.find(([matches]) => matches(head));
  if (mistake) refuse("unknown-format", `The file ${mistake[1]}.`);
  if (text.length <= 65536 && head.trim() === "") refuse("malformed-file", "The file is empty.");
  const named = EXTENSIONS.find(([pattern]) => pattern.test(name))?.[1];
  if (named === "stl" && bytes[83] === 0 && text === bytes && !/^(ply|\w*OFF)\s/.test(head)) return "stl";

  const lines = head.split(/[\r\n]+/).map((line) => line.trim());
  const first = lines.find((line) => line !== "" && !line.startsWith("#")) ?? "";
  if (/^ply(\s|$)/i.test(first)) return "ply";
  if (OFF_KEYWORD.test(first.replace(/^[{=\s]+/, "")) || /^[{\s]*appearance\b/.test(first)) return "off";
  if (/^(solid|facet\s+normal)\b/i.test(first) || /^\s*solid.*\s+facet\s/i.test(head.slice(0, 200))) return "stl";
  if (/^([{[]|\/[/*])/.test(first) && named !== "off" && named !== "obj") return "json";
  if (/^\s*{\s*"/.test(head) || first.startsWith("\x1e")) return "json";
  if (lines.some((line) => /^v\s+[-+.\d]/i.test(line))) return "obj";
  if (named) return named;
  if (/^\d+\s+\d+\s+\d+\s*(#|$)/.test(first) && !/\.(xyz|csv|pts)$/i.test(name)) return "off";
  return refuse("unknown-format", "The file is not OFF, OBJ, STL, PLY, GeoJSON or a JSON snapshot.");
}
