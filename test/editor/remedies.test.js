import { describe, expect, test } from "vitest";
import { outcomesOf } from "../../client/editor/model/outlines.js";
import { remedyFor } from "../../client/editor/model/remedies.js";
import { describeLost } from "../../client/editor/model/text.js";
import { EditableGeoComplex } from "../../core/index.js";

/** Ada's plan of these boxes, once she has merged what Bob did at the same time. */
function merged(boxes, edit) {
  const ada = new EditableGeoComplex({ dimension: 2, author: "ada" });
  const rooms = boxes.map(([x0, y0, x1, y1]) => ada.addBox([x0, y0], [x1, y1]));
  const bob = ada.fork({ author: "bob" });
  edit(ada, bob, rooms);
  ada.merge(bob.save());
  return ada;
}

const cellAt = (plan, point, dim) => plan.locate(point).find((id) => plan.dimOf(id) === dim);
const push = (plan, point, vector) => plan.push([cellAt(plan, point, 1)], vector);

describe("the remedy on a conflict's card", () => {
  test("mends rooms that overlap", () => {
    const plan = merged([], (ada, bob) => [ada.addBox([0, 0], [4, 4]), bob.addBox([3, 1], [7, 3])]);
    const [conflict] = plan.conflicts();
    expect(conflict.kind).toBe("misshapen");
    remedyFor(conflict).edit(plan);
    expect([plan.conflicts(), plan.problems()]).toEqual([[], []]);
  });

  test.each([
    [5.01, 4.99],
    [5.05, 5.05],
  ])("makes one border of two, the second from x = %d to %d", (bottom, top) => {
    // prettier-ignore
    const plan = merged([[0, 0, 10, 10]], (ada, bob, [room]) => {
      ada.divide(room, [[5, 0], [5, 10]]);
      bob.divide(room, [[bottom, 0], [top, 10]]);
    });
    const [conflict] = plan.conflicts();
    expect(conflict.kind).toBe("sliver");
    remedyFor(conflict).edit(plan);
    expect([plan.conflicts(), plan.cells(2).length]).toEqual([[], 2]);
  });

  test("makes a push again once there is room, and the drawing shows which push stands", () => {
    // prettier-ignore
    const plan = merged([[0, 0, 4, 4], [4, 0, 6, 4], [6, 0, 10, 4]], (ada, bob) => {
      push(ada, [4, 2], [1.5, 0]);
      push(bob, [6, 2], [-1.5, 0]);
    });
    const [conflict] = plan.conflicts();
    const [step] = conflict.lost;
    expect(describeLost(conflict)).toBe(`a push by ${step}, 0`);
    const gaveWay = outcomesOf(plan, conflict).find(({ tone }) => tone === "old");
    expect(gaveWay.label.text).toMatch(step > 0 ? /^ada/ : /^bob/);
    push(plan, [step > 0 ? 4.5 : 5.5, 2], conflict.lost);
    remedyFor(conflict).edit(plan);
    expect(plan.conflicts()).toEqual([]);
  });

  test("says so, and adds no entry, where there is nothing that it can mend", () => {
    const plan = merged([[0, 0, 4, 4]], () => {});
    expect(() => remedyFor({ kind: "misshapen", cells: plan.cells(2) }).edit(plan)).toThrow(/cannot be mended/);
    expect(plan.history()).toHaveLength(1);
  });
});
