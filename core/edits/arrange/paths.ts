import type { Vec } from "../../fold/math/arithmetic.js";
import type { Cell } from "../../fold/table/incidence.js";
import { ofDim } from "../../fold/table/walk.js";
import type { Shapes } from "../../queries/shapes.js";
import type { Draft } from "../draft.js";
import { overlay } from "./overlay.js";
import { toolFromPaths } from "./tools.js";

/** Gives the edges that make up the paths, and the new faces: those that were filled, and the pieces of those that were parted. */
export function addPaths(
  draft: Draft,
  shapes: Shapes,
  paths: readonly (readonly Vec[])[],
  fill: boolean,
): { edges: Cell[]; faces: Cell[] } {
  const { table } = draft;
  const firstNew = table.size;
  const { covering } = overlay(draft, shapes, toolFromPaths(paths, table.dimension), { fill });
  const edges = ofDim(table, covering, 1);
  const faces = new Set(edges.flatMap((edge) => table.liveCofaces(edge)).filter((face) => face >= firstNew));
  return { edges, faces: [...faces].sort((a, b) => a - b) };
}
