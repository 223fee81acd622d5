// The tools that take any number of points, one click each.
import { currentCells, normalOf } from "../model/cells.js";
import type { Draft } from "../model/drafts.js";
import { distance, type Vec } from "../model/vectors.js";
import { surfaceAt, type WorkPlane } from "../view/snapping.js";
import { snapPointer, type Pointer, type Tool, type ToolContext } from "./tool.js";

function pathTool(context: ToolContext, kind: "polygon" | "divide"): Tool {
  const { session, scene } = context;
  const { complex } = session;
  let points: Vec[] = [];
  let plane: WorkPlane | undefined;

  const selectedFaces = () => currentCells(complex, session.selection.peek()).filter((id) => complex.dimOf(id) === 2);
  const draftOf = (path: Vec[]): Draft => {
    const faces = selectedFaces();
    return kind === "polygon"
      ? { kind, points: path }
      : { kind, points: path, faces: faces.length ? faces : undefined };
  };
  const pointAt = (pointer: Pointer) => {
    const [face] = kind === "divide" && complex.dimension === 3 ? selectedFaces() : [];
    const own = face && { point: complex.position(complex.vertices(face)[0]), normal: normalOf(complex, face) };
    return snapPointer(context, pointer, { plane: own || plane, confined: true }).point;
  };
  const isAt = (point: Vec, pointer: Pointer) => {
    const { x, y } = scene.toScreen(point);
    return Math.hypot(x - pointer.x, y - pointer.y) <= scene.reach;
  };
  const show = (path: Vec[]) => (session.draft.value = path.length > 0 ? draftOf(path) : undefined);
  const finish = () => {
    if (points.length < (kind === "polygon" ? 3 : 2)) return;
    // A refused path stays, so that a point or two can be taken back.
    if (session.commit(draftOf(points))) [points, plane] = [[], undefined];
    show(points);
  };
  const click = (pointer: Pointer) => {
    const [last, point] = [points.at(-1), pointAt(pointer)];
    const repeats = (other?: Vec) => other !== undefined && (distance(other, point) === 0 || isAt(other, pointer));
    if (repeats(last) || (kind === "polygon" && points.length > 2 && repeats(points[0]))) return finish();
    if (!last && kind === "polygon") plane = { point, normal: surfaceAt(scene, pointer).normal };
    show((points = [...points, point]));
  };
  return {
    click,
    finish,
    drag: () => undefined,
    hover(pointer) {
      const point = pointAt(pointer);
      if (points.length > 0) show([...points, point]);
    },
    back() {
      if (points.length === 0) return false;
      show((points = points.slice(0, -1)));
      if (points.length === 0) plane = undefined;
      return true;
    },
  };
}

export const polygonTool = (context: ToolContext): Tool => pathTool(context, "polygon");
export const divideTool = (context: ToolContext): Tool => pathTool(context, "divide");
