import { expect, test, vi } from "vitest";
import { toOptions, toStrictOptions, warnOfIgnored } from "../../core/base/options.ts";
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
