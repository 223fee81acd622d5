import { expect, test } from "vitest";
import { writeToFit } from "../../client/editor/files/writing.js";
import { read } from "../../core/formats/index.js";
import { EditableGeoComplex, GeoComplex } from "../../core/index.js";

function cube(dimension) {
  const complex = new EditableGeoComplex({ dimension });
  complex.addBox(Array(dimension).fill(0), Array(dimension).fill(4));
  return complex;
}

const sections = ({ remarks }) => remarks.flatMap((remark) => /section at (.*)\./.exec(remark)?.[1] ?? []);

test.each([3, 4, 5])("a document of %d dimensions is exported in every format", (dimension) => {
  for (const format of ["json", "geojson", "svg", "glb", "obj", "stl", "ply", "off"]) {
    expect(writeToFit(cube(dimension), format).contents.length).toBeGreaterThan(50);
  }
});

test("a section is taken only where it is needed, and is named", () => {
  expect(sections(writeToFit(cube(3), "stl"))).toEqual([]);
  expect(sections(writeToFit(cube(3), "svg"))).toEqual(["z = 1"]);
  expect(sections(writeToFit(cube(4), "svg"))).toEqual(["w = 2", "z = 1"]);
});

test("the slice on screen is the one that is exported", () => {
  const plane = { normal: [1, 1, 1, 1], offset: 8 };
  const { snapshot } = read(writeToFit(cube(4), "obj", { plane }).contents, { name: "slice.obj" });
  expect(GeoComplex.fromSnapshot(snapshot).counts()).toEqual([6, 12, 8, 1]);
  expect(sections(writeToFit(cube(4), "svg", { plane: { normal: [0, 0, 0, 1], offset: 3 } }))).toEqual([
    "w = 3",
    "z = 1",
  ]);
  expect(() => writeToFit(cube(4), "obj", { plane: { ...plane, offset: 99 } })).toThrow(/is empty/);
});
