import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { EditableGeoComplex } from "../../core/index.ts";
import { across, sizes } from "../core/support.js";

function open(name) {
  const unzip = (ending) => gunzipSync(readFileSync(new URL(`data/versions/${name}.${ending}.gz`, import.meta.url)));
  return [EditableGeoComplex.load(unzip("geoc")), JSON.parse(unzip("json"))];
}

test("a log with amendments, properties and a removed tag folds as it did", () => {
  const [plan, { snapshot, history, versions, conflicts, ids }] = open("v2-amended");
  expect(plan.toJSON()).toEqual(snapshot);
  expect(plan.history()).toMatchObject(history);
  expect(Object.fromEntries(plan.tags().map(({ name }) => [name, plan.at(name).hash()]))).toEqual(versions);
  expect(plan.conflicts().map(({ id }) => id)).toEqual(expect.arrayContaining(conflicts));
  expect([plan.properties(), Object.keys(versions), conflicts.length]).toEqual([
    { title: "Lane end", unit: "m" },
    ["first", "second"],
    3,
  ]);
  for (const id of ids)
    expect([sizes(plan, [id]), plan.attributes(id)]).toEqual([[35], { name: "hall", floor: "tiles", use: "entrance" }]);
  expect(plan.calls(history[2].id)).toEqual([{ name: "cut", arguments: [across(2, 0, 7)] }]);
});

test("the entries of the first release are carried over as far as their operations tell", () => {
  const [house, { kitchen }] = open("v1-construction");
  const told = house.history().map(({ id }) => house.calls(id)[0]?.name);
  expect(told).toEqual(["addPolygon", "cut", "cut", "extrude", "set", "translate", "addBox", undefined]);
  const { dropped } = house.amend(house.history()[1].id, (past) => past.cut(across(3, 0, 6)));
  expect(dropped.map(({ label }) => label)).toEqual(["A cellar"]);
  expect([sizes(house), sizes(house, house.neighbors(kitchen)), house.attributes(kitchen).name]).toEqual([
    [40, 120],
    [40],
    "kitchen",
  ]);
});
