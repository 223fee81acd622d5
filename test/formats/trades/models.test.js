import { describe, expect, test } from "vitest";
import { write } from "../../../core/formats/index.ts";
import { EditableGeoComplex, HyperPlane } from "../../../core/index.ts";
import { textOf } from "../files.js";
import { again, gltf, house, load, PARCELS, refusal, save, sizes, total } from "./support.js";

const attributesOfSolids = (complex) => complex.cells(3).map((id) => complex.attributes(id));

describe("glTF", () => {
  test("nodes place their meshes, and a mirrored one is still a solid", async () => {
    const { text } = gltf([
      { children: [1, 2], translation: [10, 0, 0], rotation: [0, 0, Math.SQRT1_2, Math.SQRT1_2] },
      { mesh: 0, name: "plain", extras: { price: 3 } },
      { mesh: 0, name: "mirrored", scale: [-2, 1, 1], translation: [-1, 0, 0] },
      { mesh: 0, name: "outside the scene" },
    ]);
    const { complex, format } = await load(text);
    expect([format, sizes(complex, 3)]).toEqual(["glb", [1, 2]]);
    expect(attributesOfSolids(complex)).toEqual([{ name: "plain", price: 3 }, { name: "mirrored" }]);
    expect(complex.bounds().min.map(Math.round)).toEqual([7, -3, 0]);
    expect(complex.locate([9.9, -1.1, 0.1])).toEqual(complex.where("name", "mirrored"));
  });

  test("up turns the axes on the way out and on the way in", async () => {
    const original = house();
    const upright = write(original, "glb", { up: "z" });
    expect((await load(upright)).complex.bounds()).toEqual({ min: [0, 0, -4], max: [8, 6, 0] });
    expect((await load(write(original, "glb"))).complex.bounds()).toEqual(original.bounds());
    expect((await save(original, "glb", { up: "z" })).bytes).toEqual(upright);
    const { complex } = await load(upright, { up: "z" });
    expect([complex.bounds(), sizes(complex, 3)]).toEqual([original.bounds(), [36, 46, 60]]);
    expect(attributesOfSolids(complex)).toEqual(attributesOfSolids(original));
    expect(complex.neighbors(complex.cells(3)[0])).toHaveLength(1);
  });

  test("a buffer is read from beside the file, and from nowhere else", async () => {
    const withBuffer = (uri) => gltf([{ mesh: 0 }], { buffers: [{ uri }] });
    const { text, data } = withBuffer("my%20mesh.bin");
    expect(
      sizes((await load(text, { beside: (name) => (name === "my mesh.bin" ? data : undefined) })).complex, 3),
    ).toEqual([1]);
    await refusal(load(text), "not-found", /"my mesh.bin" beside it/);
    for (const uri of ["../mesh.bin", "%2e%2e/mesh.bin", "/mesh.bin", "file:mesh.bin"])
      await refusal(load(withBuffer(uri).text, { beside: () => data }), "malformed-file", /outside the file's folder/);
  });

  test("cycles, huge counts and compressed meshes are refused", async () => {
    await refusal(load(gltf([{ children: [0] }]).text), "malformed-file", /inside itself/);
    await refusal(load(gltf([{ mesh: 0 }]).text.replace('"count":4', '"count":4e9')), "limit-exceeded", /numbers/);
    await refusal(
      load(gltf([], { extensionsRequired: ["KHR_draco_mesh_compression"] }).text),
      "unknown-format",
      /compressed/,
    );
  });
});

describe("IFC", () => {
  /** In millimetres: a room of 4 by 5 by 2.5 m, on a storey 3 m up and far from the origin. */
  const EXTRUDED = `ISO-10303-21;
    HEADER; FILE_DESCRIPTION((''),'2;1'); FILE_NAME('','',(''),(''),'','',''); FILE_SCHEMA(('IFC2X3')); ENDSEC; DATA;
    #1=IFCPROJECT('p',$,'P',$,$,$,$,(#4),#2); #2=IFCUNITASSIGNMENT((#3)); #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
    #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$); #5=IFCAXIS2PLACEMENT3D(#6,$,$); #6=IFCCARTESIANPOINT((0.,0.,0.));
    #10=IFCBUILDINGSTOREY('s',$,'1. \\S\\Vbergescho\\X\\DF',$,$,#11,$,$,.ELEMENT.,3000.); /* a comment; with 'a quote */
    #11=IFCLOCALPLACEMENT($,#12); #12=IFCAXIS2PLACEMENT3D(#13,$,$); #13=IFCCARTESIANPOINT((500000100.,0.,3000.));
    #20=IFCSPACE('r',$,'1.01',$,$,#21,#22,
      'K\\X2\\00FC\\X0\\che; Anna''s',.ELEMENT.,.INTERNAL.,$);
    #21=IFCLOCALPLACEMENT(#11,#5); #22=IFCPRODUCTDEFINITIONSHAPE($,$,(#23)); #23=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(#24));
    #24=IFCEXTRUDEDAREASOLID(#25,#5,#28,2500.); #25=IFCRECTANGLEPROFILEDEF(.AREA.,$,#26,4000.,5000.);
    #26=IFCAXIS2PLACEMENT2D(#27,$); #27=IFCCARTESIANPOINT((2000.,2500.)); #28=IFCDIRECTION((0.,0.,1.));
    #30=IFCRELAGGREGATES('a',$,$,$,#10,(#20));
    ENDSEC; END-ISO-10303-21;`;

  test("a space is a solid in metres with z up, with whole walls and its names", async () => {
    const { complex, layers, warnings } = await load(EXTRUDED);
    expect([complex.counts(), complex.bounds()]).toEqual([
      [8, 12, 6, 1],
      { min: [500000.1, 0, 3], max: [500004.1, 5, 5.5] },
    ]);
    expect(attributesOfSolids(complex)).toEqual([
      { name: "1.01", longName: "Küche; Anna's", storey: "1. Öbergeschoß", globalId: "r" },
    ]);
    expect([layers, warnings, complex.properties()]).toEqual([["1. Öbergeschoß"], [], { unit: "m" }]);
  });

  test("damage is refused, where web-ifc would read a part", async () => {
    await refusal(load(EXTRUDED.slice(0, EXTRUDED.indexOf("#30"))), "malformed-file", /cut short/);
    await refusal(load(EXTRUDED.replace("#28=", "#29=")), "malformed-file", /#28/);
    await refusal(
      load(EXTRUDED.replace("IFCLOCALPLACEMENT($", "IFCLOCALPLACEMENT(#21")),
      "malformed-file",
      /refers to itself/,
    );
    await refusal(load(EXTRUDED.replace("2500.); #25", "25 00.); #25")), "malformed-file", /^Line 10/);
  });

  test("rooms come back with their shared wall and all their attributes", async () => {
    const original = house();
    const { bytes, warnings } = await save(original, "ifc");
    const { complex, layers } = await load(bytes);
    expect([warnings, layers, complex.counts(), sizes(complex, 3)]).toEqual([
      [],
      ["Ground", "Upper"],
      original.counts(),
      [36, 46, 60],
    ]);
    const globalId = expect.stringMatching(/^[\w$]{22}$/);
    expect(attributesOfSolids(complex)).toEqual(attributesOfSolids(original).map((each) => ({ ...each, globalId })));
    expect(sizes((await load(bytes, { layer: "Upper" })).complex, 3)).toEqual([46]);
    expect(textOf(bytes)).toMatch(/^[\n -~]*$/);

    complex.cut(new HyperPlane([1, 0, 0], 3));
    const pieces = (await again(complex, "ifc")).complex;
    expect(new Set(attributesOfSolids(pieces).map((each) => each.globalId)).size).toBe(5);
  });

  test("rooms that touch along part of a wall are neighbours, and one that overlaps others stays whole", async () => {
    const original = new EditableGeoComplex({ dimension: 3 });
    const addApart = (min, max) => {
      const room = new EditableGeoComplex({ dimension: 3 });
      room.addBox(min, max);
      original.insert(room.toJSON());
    };
    addApart([0, 0, 0], [4, 4, 3]);
    addApart([4, 1, 0], [6, 2, 2]);
    const { complex } = await again(original, "ifc");
    expect([complex.dualGraph().length, sizes(complex, 3)]).toEqual([1, [4, 48]]);
    addApart([0, 0, 0], [6, 4, 3]);
    expect(sizes((await again(original, "ifc")).complex, 3)).toEqual([4, 48, 72]);
  });

  test("the unit is converted to metres, and a plan is refused", async () => {
    const original = house();
    original.setProperty("unit", "ft");
    const { complex } = await again(original, "ifc");
    expect(total(complex, complex.cells(3))).toBeCloseTo(142 * 0.3048 ** 3, 6);
    await refusal(save((await load(PARCELS)).complex, "ifc"), "wrong-dimension", /Extrude/);
  });
});
