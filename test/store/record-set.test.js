import { expect, test } from "vitest";
import { RecordSet } from "../../store/device/record-set.js";
import { memoryStore } from "../../store/index.js";

const record = (whole, ...values) => ({
  whole,
  dimension: 2,
  modified: 1,
  confirmed: new Map(),
  updates: [],
  outbox: values.map((value) => Uint8Array.of(value)),
});
const valuesIn = ({ records }) => records.map(({ outbox }) => outbox.map(([value]) => value));

async function twoTabs() {
  const store = memoryStore();
  const [first, second] = [new RecordSet(store, "plan"), new RecordSet(store, "plan")];
  await first.write(record(true, 1));
  await second.readNew();
  return { store, first, second };
}

test("compaction leaves what its writer has not read, and readers take the whole record first", async () => {
  const { store, first, second } = await twoTabs();
  await first.write(record(false, 2));
  await second.write(record(false, 3));
  await first.write(record(true, 1, 2));
  expect(valuesIn(await new RecordSet(store, "plan").readNew())).toEqual([[1, 2], [3]]);
  expect(valuesIn(await second.readNew())).toEqual([[1, 2]]);
  expect(second.intact).toBe(true);
});

test("a reader that is overtaken by compaction between listing and reading misses nothing", async () => {
  const { store, first } = await twoTabs();
  await first.write(record(false, 2));
  let compacting;
  const read = async (name, keys) => {
    await (compacting ??= first.write(record(true, 1, 2)));
    return store.read(name, keys);
  };
  expect(valuesIn(await new RecordSet({ ...store, read }, "plan").readNew())).toEqual([[1, 2]]);
});

test("a tab notices that the document was deleted and made anew", async () => {
  const { store, second } = await twoTabs();
  await store.delete("plan");
  await new RecordSet(store, "plan").write(record(true));
  await second.readNew();
  expect(second.intact).toBe(false);
});
