import { AXES, tidy } from "../model/text.js";
import { axisVector, dot, type Vec } from "../model/vectors.js";
import type { Camera, Spot } from "./camera.js";
import type { Pen } from "./pen.js";

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step);
  const count = Math.min(400, Math.floor(high / step) - first + 1);
  return Array.from({ length: count }, (_, index) => tidy((first + index) * step));
}

const majorStep = (step: number) => tidy(10 * step);

function paintLines(pen: Pen, camera: Camera, min: Vec, max: Vec, crisp: boolean): void {
  const place = (x: number, y: number): Spot => {
    const spot = camera.toScreen([x, y, 0]);
    return crisp ? { x: Math.floor(spot.x) + 0.5, y: Math.floor(spot.y) + 0.5 } : spot;
  };
  const paint = (step: number, colour: string) => {
    const down = multiples(step, min[0], max[0]).map((x) => [place(x, min[1]), place(x, max[1])]);
    const across = multiples(step, min[1], max[1]).map((y) => [place(min[0], y), place(max[0], y)]);
    pen.lines([...down, ...across], { colour });
  };
  paint(camera.gridStep, pen.theme.grid);
  paint(majorStep(camera.gridStep), pen.theme.gridMajor);
}

/** The grid of a plan, with coordinates along the bottom and the right. */
export function paintPlanGrid(pen: Pen, camera: Camera): void {
  const { width, height } = camera;
  const [min, max] = [camera.fromScreen({ x: 0, y: height }), camera.fromScreen({ x: width, y: 0 })];
  paintLines(pen, camera, min, max, true);
  const step = majorStep(camera.gridStep);
  for (const x of multiples(step, min[0], max[0])) {
    const spot = { x: camera.toScreen([x, 0, 0]).x + 4, y: height - 8 };
    pen.text(String(x), spot, pen.theme.faint, { size: 10, align: "left" });
  }
  for (const y of multiples(step, min[1], max[1])) {
    const spot = { x: width - 5, y: camera.toScreen([0, y, 0]).y - 7 };
    if (spot.y < height - 24) pen.text(String(y), spot, pen.theme.faint, { size: 10, align: "right" });
  }
}

/** A square of the ground under the target. */
export function paintGround(pen: Pen, camera: Camera): void {
  const major = majorStep(camera.gridStep);
  const reach = Math.min(camera.width, camera.height) * camera.pixel * 0.4;
  const edge = (sign: number, round: (value: number) => number) =>
    [0, 1].map((axis) => tidy(round((camera.target[axis] + sign * reach) / major) * major));
  paintLines(pen, camera, edge(-1, Math.floor), edge(1, Math.ceil), false);
}

export function paintAxes(pen: Pen, camera: Camera): void {
  const centre = { x: camera.width - 44, y: camera.height - 44 };
  ["#d9544a", "#3d9e63", "#4a7fe0"].forEach((colour, axis) => {
    const direction = axisVector(axis, 3);
    const at = (reach: number) => ({
      x: centre.x + dot(direction, camera.right) * reach,
      y: centre.y - dot(direction, camera.up) * reach,
    });
    if (Math.abs(dot(direction, camera.back)) > 0.99) return;
    pen.lines([[centre, at(22)]], { colour, width: 1.5 });
    pen.text(AXES[axis], at(31), colour, { size: 11, weight: 600 });
  });
}
