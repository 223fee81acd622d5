import { expect, test } from "vitest";
import { box, obj, open, together } from "./files.js";

test("rooms in an outline are read whole in any order of faces, or a warning says that solids are missing", () => {
  const bodies = [box([0, 0, 0], [4, 2, 1]), box([0, 0, 0], [1, 2, 1]), box([1, 0, 0], [4, 2, 1])];
  const { points, faces } = together(...bodies, box([0, 0, 0], [1, 1, 1]));
  for (const stride of [1, 5, 7, 11, 13]) {
    const { sizes, warnings } = open(obj({ points, faces: faces.map((_, k) => faces[(k * stride) % faces.length]) }));
    const volume = sizes.reduce((sum, size) => sum + size, 0);
    expect(warnings.some((each) => each.startsWith("Solids are missing"))).toBe(volume < 16.999);
    if (stride === 1) expect(volume).toBeCloseTo(17);
  }
});

test("a body with each face twice is not missed", () => {
  const { points, faces } = box();
  const { sizes, warnings } = open(obj({ points, faces: faces.flatMap((face) => [face, face]) }));
  expect([sizes, warnings.filter((each) => each.startsWith("Solids are missing"))]).toEqual([[1], []]);
});
