import type { Session, ToolName } from "../model/session.js";
import { topDimension } from "../model/cells.js";
import { extrudeTool } from "./extrude.js";
import { divideTool, polygonTool } from "./paths.js";
import { areaTool, selectTool } from "./select.js";
import { boxTool, cutTool } from "./strokes.js";
import type { Tool, ToolContext } from "./tool.js";

interface ToolInfo {
  label: string;
  key: string;
  hint: string;
  create: (context: ToolContext) => Tool;
  /** It places points with the pointer, which needs a view in which a spot means a point. */
  draws?: boolean;
}

export const TOOLS: Record<ToolName, ToolInfo> = {
  select: {
    label: "Select",
    key: "V",
    hint: "Click to select, with Shift for more. Drag what is selected to move it.",
    create: selectTool,
  },
  area: {
    label: "Area",
    key: "A",
    hint: "Drag around what you want to select. Click a cell to add it.",
    create: areaTool,
  },
  box: { label: "Box", key: "B", hint: "Drag from one corner to the opposite one.", create: boxTool, draws: true },
  polygon: {
    label: "Polygon",
    key: "P",
    hint: "Click each corner, then the first one again.",
    create: polygonTool,
    draws: true,
  },
  cut: {
    label: "Cut",
    key: "C",
    hint: "Drag a line across what you want to cut.",
    create: cutTool,
    draws: true,
  },
  divide: {
    label: "Divide",
    key: "D",
    hint: "Click a path across a face, then click its last point again.",
    create: divideTool,
    draws: true,
  },
  extrude: { label: "Extrude", key: "E", hint: "Drag a face or an edge to pull it out.", create: extrudeTool },
};

export const canDraw = (dimension: number): boolean => dimension === 2 || dimension === 3;

export function createTool(context: ToolContext): Tool {
  const { draws, create } = TOOLS[context.session.tool.peek()];
  return draws && !canDraw(context.session.complex.dimension) ? selectTool(context) : create(context);
}

export function chooseTool(session: Session, name: ToolName): void {
  const { complex, level, tool } = session;
  const previous = tool.peek();
  tool.value = name;
  if (TOOLS[name].draws && canDraw(complex.dimension)) session.explode.value = 0;
  // Only what is thinner than the space can be extruded.
  if (name === "extrude" && level.peek() === complex.dimension) chooseLevel(session, complex.dimension - 1);
  else if (previous === "extrude" && session.selection.peek().length === 0) level.value = topDimension(complex);
}

export function chooseLevel(session: Session, dim: number): void {
  if (dim > session.complex.dimension || dim === session.level.peek()) return;
  session.level.value = dim;
  session.selection.value = [];
}
