// The limits on the workers that fold documents for HTTP answers.
import { describe, expect, it } from "vitest";
import { Cache } from "../../server/folding/cache.js";
import { call, outcome, plan } from "./http.js";
import { connect, relayFor } from "./support.js";

/** A small text that takes a reader much time and memory: a strip of so many triangles. */
function strip(triangles) {
  const vertices = Array.from({ length: triangles + 2 }, (_, i) => `v ${i >> 1} ${i & 1} 0\n`);
  const faces = Array.from({ length: triangles }, (_, i) => `f ${i + 1} ${i + 2} ${i + 3}\n`);
  return vertices.join("") + faces.join("");
}

describe("a costly job", () => {
  const body = strip(600_000);

  it("is stopped at the limit on time, while edits are confirmed", async () => {
    const relay = await relayFor({ maxFoldSeconds: 1 });
    const client = await connect(relay);
    let answer;
    void call(relay, "PUT", "documents/large", { body }).then((given) => (answer = given));
    while (!answer)
      await Promise.all([client.add("edit").confirmed(), new Promise((resolve) => setTimeout(resolve, 50))]);
    expect(answer.body).toEqual({ code: "too-costly", message: "This takes longer than the relay's limit of 1 s." });
    expect([client.texts.length > 1, (await relay.documents.list()).length]).toEqual([true, 1]);
  });

  it("is stopped at the limit on memory, and the next job gets a new worker", async () => {
    const relay = await relayFor({ maxFoldBytes: 128 << 20 });
    const { body: error } = await call(relay, "PUT", "documents/large", { body });
    expect(error).toEqual({ code: "too-costly", message: "This needs more memory than the relay's limit of 128 MiB." });
    expect(await outcome(relay, "PUT", "documents/large", { body: plan() })).toBe(201);
  });
});

it("jobs past the limit on number are turned away, and one document's cannot crowd out another's", async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const holdBack = (store) => {
    const read = store.read.bind(store);
    store.read = async (name, options) => (name === "slow" && (await held), read(name, options));
  };
  const relay = await relayFor({ maxFolds: 2, maxWaitingFolds: 2, wrap: holdBack });
  for (const name of ["slow", "other"]) await relay.documents.create(name, plan());
  const exports = ["obj", "off", "ply"].map((format) =>
    outcome(relay, "GET", `documents/slow/export?format=${format}`),
  );
  expect(await Promise.race(exports)).toBe("503 busy");
  expect(await outcome(relay, "GET", "documents/other")).toBe(200);
  release();
  expect((await Promise.all(exports)).sort()).toEqual([200, 200, "503 busy"]);
});

it("the cache keeps the most recently used answers that fit", async () => {
  const [cache, made] = [new Cache(25_000), []];
  const get = (key, size = 10_000) =>
    cache.get("plan", key, async () => (made.push(key), { pieces: [new Uint8Array(size)] }));
  for (const key of ["a", "b", "a", "c", "a", "b"]) await get(key);
  for (const key of ["huge", "huge", "a"]) await get(key, 30_000);
  cache.forget("plan");
  await get("a");
  cache.forget();
  expect(made).toEqual(["a", "b", "c", "b", "huge", "huge", "a"]);
});
