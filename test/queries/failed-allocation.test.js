import { expect, test } from "vitest";
import { EditableGeoComplex } from "../../core/index.js";
import { Allocations } from "../client/simulation/allocations.js";

test("the spatial index finds every cell after any one of its allocations has failed", () => {
  const rooms = Array.from({ length: 40 }, (_, i) => i);
  let failures = 0;
  for (let target = 0, hasFailed = true; hasFailed; target++) {
    const plan = new EditableGeoComplex({ dimension: 2 });
    let allocation = 0;
    hasFailed = false;
    const ids = rooms.map((i) => {
      const id = plan.addBox([2 * i, 0], [2 * i + 1, 1]);
      const allocations = new Allocations(() => allocation++ === target);
      try {
        plan.locate([2 * i + 0.5, 0.5]);
      } catch {
        hasFailed = true;
        failures++;
      } finally {
        allocations.restore();
      }
      return id;
    });
    expect(rooms.flatMap((i) => plan.locate([2 * i + 0.5, 0.5]))).toEqual(ids);
  }
  expect(failures).toBeGreaterThan(10);
});
