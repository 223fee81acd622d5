import { expect, test, vi } from "vitest";
import { deleteDocument, listDocuments } from "../../client/index.ts";
import { toOptions, toStrictOptions, warnOfIgnored } from "../../core/base/options.ts";
import { read, write } from "../../core/formats/index.ts";
import { EditableGeoComplex } from "../../core/index.ts";
import { across, create, expectRefusal } from "./support.js";

test.each(["cell", "Cells", "cels", "clels", "cellss"])("%s does not pass for cells, and cut everything", (key) => {
  const plan = create(2);
  const room = plan.addBox([0, 0], [1, 1]);
  expectRefusal(plan, "invalid-argument", () => plan.cut(across(2, 0, 0.5), { [key]: [room] }));
});

test("a released call lets spare keys pass, and a new one does not", () => {
  for (const options of [{ label: "x" }, { sort: 1 }, { port: 1, ports: [2] }, { prot: undefined }])
    expect(toOptions(options, "port")).toBe(options);
  expect(() => toOptions({ skip_bloked: true }, "skipBlocked")).toThrow('Did you mean "skipBlocked"?');
  expect(() => toStrictOptions({ label: "x" }, "cells", "fill")).toThrow("The options are: cells, fill.");
});

test("an ignored key is warned of once", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  for (const options of [{ url: "a" }, { url: "b" }, {}]) warnOfIgnored("call", options, { url: "it is local." });
  expect(warn.mock.calls).toEqual([['geocomplex: call ignores the option "url": it is local.']]);
  warn.mockRestore();
});

const TRIANGLE = new TextEncoder().encode("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");

test.each([
  ["tolerence", "tolerance", (options) => new EditableGeoComplex({ dimension: 2, ...options })],
  ["autor", "author", (options) => new EditableGeoComplex({ dimension: 2, ...options })],
  ["tolerence", "tolerance", (options) => read(TRIANGLE, options)],
  ["colourBy", "colorBy", (options) => write(create(2), "json", options)],
])("%s is refused for %s, and a spare key passes", (typed, meant, call) => {
  expect(() => call({ [typed]: 1 })).toThrow(`Did you mean "${meant}"?`);
  expect(call({ project: 1 })).toBeDefined();
});

test("the released calls that took anything for their options still take the index from map", async () => {
  expect([TRIANGLE].map(read)[0].format).toBe("obj");
  await Promise.all(["a", "b"].map(deleteDocument));
  expect(await listDocuments(1)).toEqual([]);
});
