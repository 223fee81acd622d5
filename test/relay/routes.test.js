// The HTTP routes: what they refuse, their headers, their limits, and their description.
import { once } from "node:events";
import { get } from "node:http";
import { join } from "node:path";
import { Readable } from "node:stream";
import { ClassicLevel } from "classic-level";
import { describe, expect, it } from "vitest";
import { FILE_FORMATS } from "../../core/formats/index.js";
import { accessRoutes } from "../../server/api/access-routes.js";
import { documentRoutes } from "../../server/api/document-routes.js";
import { warningsHeader } from "../../server/api/replies.js";
import { call, opened, outcome, plan, resolved, spec, tokenFor } from "./http.js";
import { connect, relayFor, run, SECRET } from "./support.js";

const SQUARE = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n";

it("docs/openapi.yaml has exactly the relay's routes, parameters and formats", () => {
  const kinds = { string: "text", array: "texts", number: "number", integer: "number", boolean: "switch" };
  const described = Object.entries(spec.paths).flatMap(([path, item]) =>
    Object.entries(item)
      .filter(([method]) => method !== "parameters")
      .map(([method, { parameters = [] }]) => [
        `${method.toUpperCase()} ${path}`,
        Object.fromEntries(parameters.map(resolved).map(({ name, schema }) => [name, kinds[schema.type]])),
      ]),
  );
  const routes = [...documentRoutes(), ...accessRoutes()];
  const served = routes.map(({ method, path, parameters = {} }) => [`${method} ${path}`, parameters]);
  expect(Object.fromEntries(described)).toEqual(Object.fromEntries(served));
  const [format] = spec.paths["/api/documents/{name}/export"].get.parameters;
  expect(format.schema.enum.toSorted()).toEqual(["geoc", ...Object.keys(FILE_FORMATS)].sort());
});

describe("documents over HTTP", () => {
  it("come from any readable file, and a bad request changes nothing", async () => {
    const relay = await relayFor({ maxBodyBytes: 4096 });
    expect(await outcome(relay, "PUT", "documents/a%2Fb?filename=floor.obj", { body: SQUARE })).toBe(201);
    expect((await relay.documents.history("a/b")).history).toMatchObject([{ label: "Import floor.obj" }]);
    const damaged = plan().map((byte, i) => (i === 30 ? byte ^ 1 : byte));
    const form = new FormData();
    form.append("file", new Blob([SQUARE]), "floor.obj");
    const endless = Readable.toWeb(Readable.from(Array.from({ length: 5 }, () => Buffer.alloc(1024))));
    for (const [expected, method, path, options] of [
      ["415 unknown-format", "PUT", "new", { body: "not geometry" }],
      ["415 unknown-format", "PUT", "new", { body: SQUARE, headers: { "content-encoding": "gzip" } }],
      ["415 unknown-format", "PUT", "new", { body: form }],
      ["422 malformed-file", "PUT", "new"],
      ["422 damaged-data", "PUT", "new", { body: damaged }],
      ["413 limit-exceeded", "PUT", "new", { body: Buffer.alloc(4097) }],
      ["413 limit-exceeded", "PUT", "new", { body: endless }],
      ["400 invalid-argument", "PUT", "new?from=a%2Fb", { body: SQUARE }],
      ["400 invalid-argument", "PUT", "new?tolerance=much", { body: SQUARE }],
      ["400 invalid-argument", "PUT", "line%0Abreak", { body: SQUARE }],
      ["400 invalid-argument", "GET", "%ff"],
      ["400 invalid-argument", "GET", "a%2Fb/export"],
      ["400 invalid-argument", "GET", "a%2Fb/export?format=obj&version=1"],
      ["400 invalid-argument", "PUT", "new?crs=EPSG:25832", { body: plan() }],
      ["400 invalid-argument", "GET", "a%2Fb/export?format=geoc&crs=EPSG:25832"],
      ["404 unknown-entry", "GET", "a%2Fb/export?format=obj&at=never"],
      ["404 not-found", "PUT", "new?from=none"],
      ["404 not-found", "DELETE", "none"],
    ]) {
      expect([path, await outcome(relay, method, `documents/${path}`, options)]).toEqual([path, expected]);
    }
    expect(await relay.documents.list()).toMatchObject([{ name: "a/b", dimension: 3 }]);
    const strays = [
      ["POST", "documents"],
      ["GET", "documents/a/b"],
    ].map(([method, path]) => fetch(`${relay.http}/api/${path}`, { method }));
    expect((await Promise.all(strays)).map(({ status }) => status)).toEqual([405, 404]);
  });

  it("come from a chosen layer, in a chosen coordinate system", async () => {
    const relay = await relayFor();
    const body = JSON.stringify({
      type: "Topology",
      arcs: [
        [
          [9, 0],
          [10, 0],
          [10, 1],
          [9, 0],
        ],
      ],
      objects: { land: { type: "Polygon", arcs: [[0]] }, roads: { type: "LineString", arcs: [0] } },
    });
    expect(await call(relay, "PUT", "documents/map", { body })).toMatchObject({
      status: 400,
      body: { code: "several-layers", layers: ["land", "roads"] },
    });
    expect(await outcome(relay, "PUT", "documents/map?layer=sea", { body })).toBe("400 invalid-argument");

    await call(relay, "PUT", "documents/map?layer=land&sourceCrs=EPSG:4326&crs=EPSG:32632", { body });
    const { crs, counts, bounds } = await relay.documents.info("map");
    expect([crs, counts]).toEqual(["EPSG:32632", [3, 3, 1]]);
    expect(bounds.min[0], "9° east is the zone's central meridian").toBeCloseTo(500_000, 3);

    await call(relay, "PUT", "documents/plain?layer=land&sourceCrs=none", { body });
    const plain = await relay.documents.info("plain");
    expect([plain.crs, plain.measures[2]]).toEqual([undefined, 0.5]);
  });

  it("carry tags that change with them, and are folded once for each state", async () => {
    const relay = await relayFor();
    const name = "a\"; b=\\ü/🏠'";
    await relay.documents.create(name, plan());
    const path = `documents/${encodeURIComponent(name)}/export?format=svg`;
    const [{ headers }] = await Promise.all([1, 2, 3].map(() => call(relay, "GET", path)));
    await call(relay, "GET", path);
    expect(await relay.metric('folds_total{outcome="done"}')).toBe(2);
    expect(Object.fromEntries(headers)).toMatchObject({
      "content-type": "image/svg+xml",
      "content-security-policy": "default-src 'none'; sandbox",
      "content-disposition": `attachment; filename="a__ b______.svg"; filename*=UTF-8''a%22%3B%20b%3D_%C3%BC_%F0%9F%8F%A0%27.svg`,
    });
    const list = await call(relay, "GET", "documents");
    const statuses = () =>
      Promise.all([
        outcome(relay, "GET", path, { headers: { "if-none-match": `"other", ${headers.get("etag")}` } }),
        outcome(relay, "GET", "documents", { headers: { "if-none-match": list.headers.get("etag") } }),
      ]);
    expect(await statuses()).toEqual([304, 304]);
    const device = await opened(relay, { name });
    device.complex.addBox([4, 0], [6, 4]);
    await device.synced();
    expect(await statuses()).toEqual([200, 200]);
    expect((await relay.documents.info(name)).measures[2]).toBe(24);
  });

  it("pass on a format's warnings as text that fits a header", () => {
    const header = (warnings) => warningsHeader(warnings)["Geocomplex-Warnings"];
    expect(header(["ü\r\n"])).toBe('["\\u00fc\\r\\n"]');
    expect(JSON.parse(header(["short", "long".repeat(1000)]))).toEqual(["short", "1 more warnings were left out."]);
  });

  it("say when the relay's copy is damaged, which can still be listed and deleted", async () => {
    const first = await relayFor();
    await (await connect(first)).add("a").confirmed();
    await first.close();
    const level = new ClassicLevel(join(first.data, "level"));
    await level.put(`rplan\0${"1".padStart(16, "0")}`, "spoiled");
    await level.close();
    const relay = await relayFor({ data: first.data });
    expect(await relay.documents.list()).toMatchObject([{ name: "plan" }]);
    expect(await outcome(relay, "PUT", "documents/copy?from=plan")).toBe("500 damaged-data");
    expect(await outcome(relay, "DELETE", "documents/plan")).toBe(204);
    await expect(connect(relay)).rejects.toThrow("4410");
  });
});

describe("pages on other sites", () => {
  it("can neither read, write nor delete, unless their origin is allowed", async () => {
    const relay = await relayFor({ allowOrigins: ["https://app.example"] });
    await (await connect(relay)).add("a").confirmed();
    for (const origin of ["https://elsewhere.example", "null"]) {
      for (const [method, path] of [
        ["GET", "documents"],
        ["PUT", "documents/b?from=plan"],
        ["DELETE", "documents/plan"],
        ["POST", "revocations"],
      ]) {
        const { status, headers } = await call(relay, method, path, { headers: { origin } });
        expect([status, headers.get("access-control-allow-origin")]).toEqual([403, null]);
      }
    }
    const headers = { origin: "https://app.example" };
    const preflight = await fetch(`${relay.http}/api/documents/plan`, { method: "OPTIONS", headers });
    expect(Object.fromEntries(preflight.headers)).toMatchObject({
      "access-control-allow-origin": "https://app.example",
      "access-control-allow-credentials": "true",
      "access-control-allow-methods": "PUT, GET, HEAD, DELETE",
    });
    expect(await outcome(relay, "DELETE", "documents/plan", { headers })).toBe(204);
  });

  it("get no use of cookies from *", async () => {
    const relay = await relayFor({ allowOrigins: ["*"] });
    const { headers } = await call(relay, "GET", "documents", { headers: { origin: "https://any.example" } });
    expect(["origin", "credentials"].map((name) => headers.get(`access-control-allow-${name}`))).toEqual(["*", null]);
  });

  it("cannot delete from an open relay, which only its own machine can", async () => {
    const relay = await relayFor({ open: true });
    await (await connect(relay)).add("a").confirmed();
    const request = {
      host: "127.0.0.1",
      port: relay.port,
      path: "/api/documents/plan",
      method: "DELETE",
      agent: false,
    };
    const [response] = await once(get({ ...request, headers: { host: "team.example" } }), "response");
    expect(response.resume().statusCode).toBe(403);
    expect(await outcome(relay, "DELETE", "documents/plan", { headers: { "x-forwarded-for": "192.0.2.1" } })).toBe(
      "403 denied",
    );
    expect(await outcome(relay, "DELETE", "documents/plan")).toBe(204);
  });
});

it("the command line lists, copies, deletes and revokes", async () => {
  const [relay, other] = [await relayFor({ secret: SECRET }), await relayFor()];
  await relay.documents.create("team-a", plan("Hall\u001b[2J"));
  const made = await run(["token", "--prefix", "team-", "--user", "root", "--admin"], {
    env: { GEOCOMPLEX_SECRET: SECRET },
  });
  const at = (name) => `${relay.url}/${name}?token=${made.stdout.trim()}`;
  const leaver = await tokenFor("leaver");
  const results = await Promise.all([
    run(["copy", at("team-a"), at("team-b")]),
    run(["copy", at("team-a"), `${other.url}/moved`]),
    run(["revoke", at(""), "--user", "leaver"]),
    run(["delete", at("other")]),
  ]);
  expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 1]);
  expect(results[3].stderr).toBe("geocomplex: The token is for another document.\n");
  expect((await run(["delete", at("team-a")])).stdout).toBe(`Deleted ${relay.url}/team-a.\n`);
  expect((await run(["list", at("")])).stdout).toMatch(/^\S+Z {2}2D +\d+ {2}team-b {2}\(Hall\\u001b\[2J\)\n$/);
  expect(await other.documents.list()).toMatchObject([{ name: "moved", title: "Hall\u001b[2J" }]);
  expect(await outcome(relay, "GET", "documents/team-b", { token: leaver })).toBe("401 denied");
});
