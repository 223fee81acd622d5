// Mesh files with the flaws and habits of the programs that write them.
import { describe, expect, test } from "vitest";
import { write } from "../../core/formats/index.ts";
import { GeoComplex } from "../../core/index.ts";
import { binaryPly, box, expectRefusal, obj, off, open, ply, stl, textOf } from "./files.js";

const BOX = box([0, 0, 0], [1, 2, 3]);
const colorsOf = (file, dim) =>
  open(file)
    .attributes(dim)
    .map((attributes) => attributes?.color);

describe("a number that is not finite", () => {
  const withSpare = { ...BOX, points: [...BOX.points, [NaN, 0, NaN]] };

  test.each([obj, off, ply, binaryPly])("costs only its vertex, if nothing uses that: %o", (format) => {
    expect(open(format(withSpare))).toMatchObject({
      sizes: [6],
      warnings: [expect.stringMatching(/not a finite.*: 1/)],
    });
    expect(open(format({ points: withSpare.points.toReversed(), faces: [] })).counts).toEqual([8, 0, 0, 0]);
    expectRefusal(format({ ...withSpare, faces: [[0, 1, 8]] }), "malformed-file", /^(Line|Byte) \d+: .*NaN/);
  });

  test("costs only its colour", () => {
    const rows = ["0 0 0 0.2 0.4 0.6", "1 0 0 nan -nan(ind) 1.#QNAN", "0 1 0 1 0 0"];
    const properties = ["x", "y", "z", "red", "green", "blue"].map((name) => `property float ${name}\n`).join("");
    for (const file of [
      rows.map((row) => `v ${row}\n`).join(""),
      `COFF\n3 0 0\n${rows.join("\n")}`,
      `ply\nformat ascii 1.0\nelement vertex 3\n${properties}end_header\n${rows.join("\n")}`,
    ]) {
      expect(colorsOf(file, 0)).toEqual(["#336699", undefined, "#ff0000"]);
      expect(open(file).warnings).toEqual([expect.stringMatching(/^Colours dropped.*: 1/)]);
    }
  });
});

test("OFF may have several vertices or faces on a line", () => {
  const [vertices, faces] = [
    BOX.points.map((point) => point.join(" ")),
    BOX.faces.map((face) => `4 ${face.join(" ")}`),
  ];
  const inPairs = (rows) => rows.map((row, k) => row + (k % 2 ? "\n" : " ")).join("");
  for (const file of [
    `OFF\n8 6 0\n${vertices.join(" ")}\n${faces.join("\n")}`,
    `OFF\n8 6 0\n${inPairs(vertices)}${faces.map((face) => `${face} 255 0 0`).join("\n")}`,
    `OFF\n8 6 0\n${vertices.join("\n")}\n${inPairs(faces)}`,
    `COFF\n8 6 0\n${inPairs(vertices.map((vertex) => `${vertex} 9 9 9 255`))}${inPairs(faces)}`,
    off(BOX).replace(/\s+/g, " "),
    off(BOX).replace(/\s+/g, "\n"),
  ])
    expect(open(file)).toMatchObject({ sizes: [6], warnings: [] });
  expectRefusal(off(BOX).replace(/\s+/g, " ").slice(0, -4), "malformed-file", /^Line 1/);
});

test("STL may end without endsolid, but not inside a facet", () => {
  const file = stl(BOX).replace(/endsolid.*\n/, "");
  expect(open(file)).toMatchObject({ sizes: [6], warnings: [expect.stringMatching(/"endsolid" is missing/)] });
  expectRefusal(file.slice(0, -20), "malformed-file", /cut short/);
});

describe("how far colours run is decided for the whole file", () => {
  test("OFF", () => {
    const triangles = (...colors) =>
      `OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n3 0 1 2 ${colors[0]}\n3 1 3 2 ${colors[1]}\n`;
    expect(colorsOf(triangles("1 1 0", "200 0 0"), 2)).toEqual(["#010100", "#c80000"]);
    expect(colorsOf(triangles("1 1 0", "0.2 0 0"), 2)).toEqual(["#ffff00", "#330000"]);
    for (const file of [
      triangles("1 1 0", "200 0 0"),
      triangles("1 0 0 0", "0 0 0 1"),
      triangles("0 0 0", "1 0 0 255"),
    ])
      expect(colorsOf(write(GeoComplex.fromSnapshot(open(file).snapshot), "off"), 2)).toEqual(colorsOf(file, 2));
  });

  test.each([
    ["ushort", "255 128 1", "#ff8001"],
    ["ushort", "65535 32896 200", "#ff8001"],
    ["int", "65535 32896 200", "#ff8001"],
    ["short", "32767 16448 100", "#ff8001"],
    ["uchar", "1 1 0", "#010100"],
  ])("PLY with %s %s", (type, channels, color) => {
    const properties = ["float x", "float y", `${type} red`, `${type} green`, `${type} blue`];
    const header = `ply\nformat ascii 1.0\nelement vertex 1\n${properties.map((each) => `property ${each}\n`).join("")}`;
    expect(colorsOf(`${header}end_header\n0 0 ${channels}\n`, 0)).toEqual([color]);
  });
});

test("glTF blends where vertices are translucent", () => {
  const glbWith = (alpha) =>
    textOf(
      write(
        GeoComplex.fromSnapshot(
          open(`COFF\n3 1 0\n0 0 0 9 9 9 ${alpha}\n1 0 0 9 9 9 255\n0 1 0 9 9 9 255\n3 0 1 2`).snapshot,
        ),
        "glb",
      ),
    );
  expect([128, 255].map((alpha) => glbWith(alpha).includes('"alphaMode":"BLEND"'))).toEqual([true, false]);
});
