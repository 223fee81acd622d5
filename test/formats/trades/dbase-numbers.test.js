import { expect, test } from "vitest";
import { writeTable } from "../../../core/formats/gis/shapefile/dbase.ts";

function field(type, value) {
  const warnings = [];
  const bytes = writeTable([{ name: "n", type, values: [value] }], 1, { warn: (message) => warnings.push(message) });
  return { decimals: bytes[32 + 17], warnings };
}

test("a field states the decimals of a number with an exponent", () => {
  expect([1.5e-9, 0.25, 1e21].map((value) => field("real", value).decimals)).toEqual([10, 2, 1]);
});

test("an integer that other programs would round gets a warning", () => {
  expect([10n ** 17n, 10n ** 18n].map((value) => field("integer", value).warnings.length)).toEqual([0, 1]);
});
