import { describe, expect, test } from "vitest";
import { collection, feature } from "../files.js";
import {
  again,
  block,
  drawing,
  HOSTILE,
  house,
  line,
  load,
  PARCELS,
  polyline,
  refusal,
  save,
  sizes,
  total,
} from "./support.js";

const lengthOf = (complex) => total(complex, complex.cells(1));
const circle = (radius) => ["CIRCLE", 10, 0, 20, 0, 40, radius];
const rooms = async (entities, fill) => sizes((await load(drawing(entities), { fill })).complex, 2);

describe("line work", () => {
  test("what is drawn twice counts once", async () => {
    const lines = await load(drawing([line(0, 0, 6, 0), line(10, 0, 4, 0), line(6, 0, 0, 0), line(2, 0, 3, 0)]));
    expect(lengthOf(lines.complex)).toBe(10);
    const arcs = await load(
      drawing([
        circle(1),
        ["ARC", 10, 0, 20, 0, 40, 1, 50, 12.3, 51, 201],
        polyline(
          [
            [1, 0, -1],
            [-1, 0],
          ],
          0,
        ),
      ]),
    );
    expect(lengthOf(arcs.complex)).toBeCloseTo(2 * Math.PI, 2);
    expect(arcs.complex.eulerCharacteristic()).toBe(0);
  });

  test("chords stay within arcTolerance of their arc", async () => {
    const { complex } = await load(drawing([circle(100)]), { arcTolerance: 0.001 });
    const gaps = complex.cells(1).map((edge) => 100 - Math.hypot(...complex.centroid(edge)));
    expect(Math.max(...gaps)).toBeLessThanOrEqual(0.001);
    expect(Math.min(...gaps)).toBeGreaterThan(0.0009);
  });

  test("blocks are mirrored, turned, arrayed and nested, and their layer 0 takes the insert's", async () => {
    const blocks = [
      ...block("tick", [line(1, 1, 3, 1), line(1, 1, 1, 2, "Marks")], [1, 1]),
      ...block("pair", [["INSERT", 2, "TICK", 70, 2, 44, 5]]),
    ];
    const file = drawing(
      [
        ["INSERT", 8, "Walls", 2, "pair", 10, 10, 20, 0, 41, 2, 50, 90, 230, -1],
        [...line(0, 0, 99, 99), 67, 1],
      ],
      blocks,
    );
    const { complex, layers } = await load(file, { layer: "walls" });
    expect([complex.bounds(), lengthOf(complex)]).toEqual([{ min: [-10, 0], max: [-10, 14] }, 8]);
    expect(layers.toSorted()).toEqual(["0", "Marks", "Walls"]);
    const all = (await load(file)).complex;
    expect(total(all, all.where("layer", "Marks"))).toBe(2);
  });

  test("names are read in the file's code page", async () => {
    const text = drawing(
      [line(0, 0, 1, 0, "\xd1\xf2\xe5\xed\xfb \\U+00E4")],
      [],
      [9, "$DWGCODEPAGE", 3, "ANSI_1251", 9, "$INSUNITS", 70, 4],
    );
    const { layers, complex } = await load(Buffer.from(text.replaceAll("\n", "\r\n"), "latin1"));
    expect([layers, complex.properties()]).toEqual([["Стены ä"], { unit: "mm" }]);
  });

  test("damage, and blocks without end, are refused", async () => {
    const file = drawing([line(0, 0, 1, 0), line(0, 0, 0, 1)]);
    await refusal(load(file.slice(0, file.lastIndexOf("LINE") - 2)), "malformed-file", /cut short/);
    await refusal(load(drawing([line(0, "1,5", 1, 0)])), "malformed-file", /^Line \d+.*"1,5"/);
    await refusal(
      load(drawing([["INSERT", 2, "a"]], block("a", [["INSERT", 2, "a"]]))),
      "malformed-file",
      /inside itself/,
    );
    const array = (name) => ["INSERT", 2, name, 70, 1000, 71, 1000];
    await refusal(
      load(drawing([array("a")], [...block("a", [array("b")]), ...block("b", [])])),
      "limit-exceeded",
      /expanded/,
    );
  });
});

describe("fill", () => {
  const outline = polyline([
    [0, 0],
    [10, 0],
    [10, 4],
    [0, 4],
  ]);

  test("crossing lines make rooms, which take the texts in them", async () => {
    const file = drawing([
      outline,
      line(4, -1, 4, 5, "Walls"),
      ["MTEXT", 10, 1, 20, 1, 1, "{\\fArial|b1;Bath}\\Proom"],
    ]);
    const { complex } = await load(file, { fill: true });
    expect(sizes(complex, 2)).toEqual([16, 24]);
    expect([
      total(complex, complex.where("text", "Bath room")),
      total(complex, complex.where("layer", "Walls")),
    ]).toEqual([16, 6]);
  });

  test("a wall that ends on an arc closes the room", async () => {
    const [x, y] = [Math.cos(0.3), Math.sin(0.3)];
    expect(await rooms([circle(1), line(x, y, -x, -y)], true)).toHaveLength(2);
  });

  test("gaps are bridged up to the width, and no wider", async () => {
    const door = [outline, line(4, 0, 4, 1), line(4, 2, 4, 4)];
    expect([await rooms(door, true), await rooms(door, 0.9), await rooms(door, 1)]).toEqual([[40], [40], [16, 24]]);
    expect(
      await rooms(
        [
          polyline(
            [
              [0.01, 0],
              [10, 0],
              [10, 4],
              [0, 4],
              [0, 0.01],
            ],
            0,
          ),
        ],
        0.05,
      ),
    ).toEqual([40]);
  });

  test("double walls are bridged along the wall, with or without their ends drawn", async () => {
    const sides = [4, 4.1].flatMap((x) => [line(x, 0, x, 1), line(x, 2.5, x, 4)]);
    expect(await rooms([outline, ...sides], 1.6)).toEqual([0.4, 16, 23.6]);
    expect(await rooms([outline, ...sides, line(4, 1, 4.1, 1), line(4, 2.5, 4.1, 2.5)], 1.6)).toEqual([
      0.1, 0.15, 0.15, 16, 23.6,
    ]);
    expect(
      await rooms(
        [
          outline,
          polyline(
            [
              [4, 0],
              [4, 3],
              [4.1, 3],
              [4.1, 0],
            ],
            0,
          ),
        ],
        1,
      ),
    ).toEqual([0.1, 0.3, 16, 23.6]);
  });

  test("a line that overshoots a little parts no room", async () => {
    expect(await rooms([outline, line(4, 0, 4, 4), line(3, 0, 3, 4), line(0, 2, 3.02, 2)], 1)).toEqual([4, 6, 6, 24]);
  });
});

describe("round trip", () => {
  test("faces come back with their holes and attributes", async () => {
    const { complex: original } = await load(PARCELS);
    const [first] = original.cells(2);
    original.set(first, "layer", "a/b");
    original.set(first, "name", HOSTILE.repeat(20));
    const { bytes, warnings } = await save(original, "dxf");
    expect(warnings).toEqual([expect.stringMatching(/coordinate system/), expect.stringMatching(/"a\/b".*"a_b"/)]);
    const { complex } = await load(bytes);
    expect([complex.counts(), sizes(complex, 2), complex.properties()]).toEqual([
      original.counts(),
      sizes(original, 2),
      { unit: "m" },
    ]);
    expect(complex.attributes(complex.cells(2)[0])).toEqual({
      ...original.attributes(first),
      layer: "a_b",
      "geojson:crs": undefined,
    });
  });

  test("heights come back", async () => {
    const path = [
      [200, 0, 5],
      [201, 0, 6],
      [201, 1, 7],
    ];
    const { complex } = await again((await load(collection([feature("LineString", path)]))).complex, "dxf");
    expect(complex.cells(0).map((id) => [...complex.position(id), complex.attributes(id).altitude])).toEqual(path);
  });

  test("solids come back", async () => {
    const original = house();
    const { complex } = await again(original, "dxf");
    expect([complex.counts(), sizes(complex, 3)]).toEqual([original.counts(), [36, 46, 60]]);
    expect(complex.cells(3).map((id) => complex.attributes(id))).toEqual(
      original.cells(3).map((id) => original.attributes(id)),
    );
  });
});
