import type { CellId, GeoComplex } from "../../../core/index.js";
import { currentCells, endsOf, normalOf } from "../model/cells.js";
import { cross, dot, resize, scale, subtract, unit, type Vec } from "../model/vectors.js";
import { distanceAlong, roundTo, snap, UP } from "../view/snapping.js";
import { selectTool } from "./select.js";
import { dragDraft, type Pointer, type Tool, type ToolContext } from "./tool.js";

/** A face is pulled along its normal, and an edge of a plan straight out. */
function pullDirection(complex: GeoComplex, id: CellId): Vec {
  const dim = complex.dimOf(id);
  if (dim === 2) return normalOf(complex, id);
  if (complex.dimension === 3) return UP;
  return dim === 1 ? unit(cross(subtract(...(endsOf(complex, id) as [Vec, Vec])), UP)) : [1, 0, 0];
}

export function extrudeTool(context: ToolContext): Tool {
  const { session, scene } = context;
  const { complex } = session;
  return {
    ...selectTool(context),
    drag(start) {
      const [hit] = scene.pick(Math.min(session.level.peek(), complex.dimension - 1), start);
      if (!hit || complex.dimension > 3) return undefined;
      const cells = session.selection.peek().includes(hit.cell) ? session.selection.peek() : [hit.cell];
      const direction = pullDirection(complex, hit.cell);
      const { point: grip } = snap(scene, start, { free: true });
      const along = (pointer: Pointer) =>
        distanceAlong(scene, pointer, grip, direction) ??
        -pointer.y * scene.camera.pixel * dot(direction, scene.camera.back);
      return dragDraft(context, (pointer) => {
        const pulled = along(pointer) - along(start);
        const size = pointer.alt || !session.snapping.peek() ? pulled : roundTo(pulled, scene.camera.gridStep);
        const vector = resize(scale(direction, size), complex.dimension);
        return { kind: "extrude", cells: currentCells(complex, cells), vector };
      });
    },
  };
}
