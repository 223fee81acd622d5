// The relay among servers and clients as they are really set up.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync } from "node:fs";
import { open } from "node:fs/promises";
import { get } from "node:http";
import { connect as dial, createServer } from "node:net";
import { join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createServer as createTlsServer } from "node:tls";
import { Worker } from "node:worker_threads";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { RepeatedRefusals } from "../../server/repeated-refusals.js";
import { backUp } from "../../store/rooms/backup.js";
import { openRoomStore } from "../../store/rooms/open.js";
import { PostgresPool } from "../../store/rooms/postgres-pool.js";
import { programFor } from "../support/programs.js";
import { sql, startPostgres, startRedis } from "./servers.js";
import { Client, connect, isPending, relayFor, run, scratch, SECRET, until } from "./support.js";

const [initdb, redisServer, openssl] = ["initdb", "redis-server", "openssl"].map((name) =>
  programFor("services", name),
);
const health = async (relay) => (await fetch(`${relay.http}/healthz`)).json();
const databaseOf = (url) => new URL(url).pathname.slice(1);

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}

describe("a relay's directory", () => {
  it("is refused under any name and in any thread, and stays locked to other processes", async () => {
    const { data } = await relayFor();
    const link = join(scratch(), "link");
    symlinkSync(data, link);
    for (const path of [data, `${data}/`, relative(".", data), link]) {
      await expect(openRoomStore(path)).rejects.toMatchObject({ code: "storage-locked" });
    }
    const inThread = `
      const { parentPort, workerData: { url, data } } = require("node:worker_threads");
      import(url).then(({ startRelay }) => startRelay({ port: 0, data })).then(
        (relay) => relay.close().then(() => parentPort.postMessage("started")),
        ({ code }) => parentPort.postMessage(code));`;
    const url = new URL("../../dist/server.js", import.meta.url).href;
    const worker = new Worker(inThread, { eval: true, workerData: { url, data } });
    expect(await once(worker, "message")).toEqual(["storage-locked"]);
    expect((await run(["serve", "--port", "0", "--data", data])).stderr).toContain("in use");
  });

  it("goes to one of two relays that start together, and is free again after it", async () => {
    const data = join(scratch(), "new");
    const results = await Promise.allSettled([openRoomStore(data), openRoomStore(relative(".", data))]);
    expect(results.map(({ status }) => status)).toEqual(["fulfilled", "rejected"]);
    await results[0].value.close();
    await (await openRoomStore(data)).close();
  });

  it("is flushed through Node too on macOS, before a write is confirmed", async () => {
    const data = scratch();
    const store = await openRoomStore(data);
    const file = await open(join(data, "FORMAT"));
    const sync = vi.spyOn(Object.getPrototypeOf(file), "sync");
    vi.spyOn(process, "platform", "get").mockReturnValue("darwin");
    onTestFinished(() => (vi.restoreAllMocks(), file.close(), store.close()));
    await store.append("plan", [Buffer.from("a")]);
    expect(sync).toHaveResolvedTimes(1);
  });
});

describe("clients", () => {
  it("get their answer in HTTP/1.1 when they offer HTTP/2", async () => {
    const relay = await relayFor();
    const headers = { Connection: "Upgrade, HTTP2-Settings", Upgrade: "h2c", "HTTP2-Settings": "AAMAAABk" };
    const [response] = await once(get(`${relay.http}/healthz`, { headers }), "response");
    expect([response.statusCode, JSON.parse(await response.toArray())]).toEqual([200, { status: "ok" }]);
  });

  it("that ignore a refusal wait ever longer for the next, up to 5 s", async () => {
    const refusals = new RepeatedRefusals();
    const delayOf = (url, code) => refusals.delayOf({ socket: { remoteAddress: "127.0.0.1" }, url }, code);
    const delays = Array.from({ length: 11 }, () => delayOf("/plan", 4401));
    expect(delays).toEqual([0, 0, 0, 0, 250, 500, 1000, 2000, 4000, 5000, 5000]);
    expect([delayOf("/plan?token=another", 4401), delayOf("/plan", 1011)]).toEqual([0, 0]);

    const relay = await relayFor({ secret: SECRET });
    for (let i = 0; i < 5; i++) await new Client(relay.url).closed;
    const { closed } = new Client(relay.url);
    expect(await isPending(closed)).toBe(true);
    expect((await closed).code).toBe(4401);
  });
});

describe.runIf(initdb)("Postgres", () => {
  let postgres;
  beforeAll(async () => void (postgres = await startPostgres(initdb)));
  afterAll(() => postgres?.remove());

  it.each(["repeatable read", "serializable"])("takes concurrent appends with %s as its default", async (level) => {
    const data = await postgres.newDatabase();
    await sql(data, `ALTER DATABASE ${databaseOf(data)} SET default_transaction_isolation = '${level}'`);
    const store = await openRoomStore(data);
    onTestFinished(() => store.close());
    const marks = await Promise.all(Array.from({ length: 40 }, () => store.append("plan", [Buffer.from("a")])));
    expect(new Set(marks.map(({ head }) => head)).size).toBe(40);
  });

  it("is refused if it is not UTF-8, unless it holds documents: then only names that it cannot hold are", async () => {
    const data = await postgres.newDatabase("ENCODING 'LATIN1' TEMPLATE template0");
    await expect(openRoomStore(data)).rejects.toThrow("has the encoding LATIN1");
    await sql(data, "CREATE TABLE geocomplex_schema AS SELECT 0 AS version, gen_random_uuid() AS id");
    const relay = await relayFor({ data });
    await (await connect(relay, { name: "café" })).add("a").confirmed();
    await expect(connect(relay, { name: "план" })).rejects.toThrow(/4404.*not UTF-8/);
  });

  it("is backed up unchanged with the first schema, and migrated by a relay", async () => {
    const first = await relayFor({ data: await postgres.newDatabase() });
    const { data } = first;
    await (await connect(first)).add("a").confirmed();
    await first.close();
    await sql(
      data,
      `ALTER TABLE geocomplex_records DROP stamp;
       ALTER TABLE geocomplex_documents DROP erased, DROP modified, DROP bytes, DROP title, DROP title_due;
       DROP TABLE geocomplex_revocations;
       UPDATE geocomplex_schema SET version = 1`,
    );
    expect(await backUp(data, join(scratch(), "backup"))).toEqual({ documents: 1, damage: [] });
    expect(await sql(data, "SELECT version FROM geocomplex_schema")).toEqual([{ version: 1 }]);
    const relay = await relayFor({ data });
    const [{ bytes }] = await sql(data, "SELECT length(record) AS bytes FROM geocomplex_records");
    expect(await relay.documents.list()).toMatchObject([{ name: "plan", dimension: 2, bytes }]);
    expect((await (await connect(relay)).add("b").confirmed()).texts).toEqual(["a", "b"]);
    expect(await relay.metric("rollbacks_total")).toBe(0);
  });

  it("is not healthy while it is read-only", async () => {
    const data = await postgres.newDatabase();
    await (await openRoomStore(data)).close();
    await sql(data, `ALTER DATABASE ${databaseOf(data)} SET default_transaction_read_only = on`);
    expect(await health(await relayFor({ data }))).toEqual({ status: "down" });
  });

  it("gets as long as it needs while bytes come, but not for silence", async () => {
    const data = new URL(await postgres.newDatabase());
    const { port } = data;
    let pause = 0;
    const slowLink = createServer(async (client) => {
      const server = client.on("error", () => {}).pipe(dial(port, "127.0.0.1"));
      for await (const chunk of server) {
        for (let i = 0; i < chunk.length; i += 1000) client.write(await sleep(pause, chunk.subarray(i, i + 1000)));
      }
      client.end();
    });
    data.port = await listening(slowLink);
    const pool = await PostgresPool.open(data.href, 1000);
    onTestFinished(() => pool.close());
    pause = 50;
    expect((await pool.query("SELECT repeat('x', 25000) AS text"))[0].text).toHaveLength(25_000);
    await expect(pool.query("SELECT pg_sleep(3)")).rejects.toThrow("no answer for 1 s");
  });

  it.runIf(openssl)("is reached with each sslmode as by psql", async () => {
    const [key, certificate] = ["server.key", "server.crt"].map((name) => join(scratch(), name));
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=db.example".split(" ");
    execFileSync(openssl, [...request, "-keyout", key, "-out", certificate], { stdio: "ignore" });
    const files = {
      "server.key": readFileSync(key),
      "server.crt": readFileSync(certificate),
      "pg_hba.conf": "host postgres all all trust\nhostssl all all all trust\n",
    };
    const secure = await startPostgres(initdb, { files, moreSettings: ["ssl=on"] });
    onTestFinished(() => secure.remove());
    const [onlyTls, noTls] = [await secure.newDatabase(), await postgres.newDatabase()];
    const outcome = async (url) => {
      const pool = await PostgresPool.open(url).catch(() => undefined);
      const rows = await pool?.query("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()");
      await pool?.close();
      return rows ? (rows[0].ssl ? "tls" : "plain") : "fails";
    };
    for (const [query, ...expected] of [
      ["", "tls", "plain"],
      ["?sslmode=disable", "fails", "plain"],
      ["?sslmode=allow", "tls", "plain"],
      ["?sslmode=prefer", "tls", "plain"],
      ["?sslmode=require", "tls", "fails"],
      ["?sslmode=no-verify", "tls", "fails"],
      ["?sslmode=require&sslrootcert=system", "fails", "fails"],
      ["?sslmode=verify-ca", "fails", "fails"],
      [`?sslmode=verify-ca&sslrootcert=${certificate}`, "tls", "fails"],
      [`?sslmode=verify-full&sslrootcert=${certificate}`, "fails", "fails"],
    ]) {
      expect([await outcome(onlyTls + query), await outcome(noTls + query)], query).toEqual(expected);
    }
  });

  it("has its relays send the server's name to a Redis behind TLS", async () => {
    let name;
    const SNICallback = (servername, done) => ((name = servername), done(new Error("no certificate")));
    const port = await listening(createTlsServer({ SNICallback }));
    await relayFor({ data: await postgres.newDatabase(), redis: `rediss://localhost:${port}` });
    await until(() => expect(name).toBe("localhost"));
  });

  it.runIf(redisServer)("has its relays report a Redis user without the right to channels", async () => {
    const redis = await startRedis(redisServer);
    const admin = new Redis(redis.url);
    onTestFinished(() => (admin.disconnect(), redis.kill()));
    await admin.acl("SETUSER", "relay", "on", ">password", "+@all", "resetchannels");
    const url = redis.url.replace("//", "//relay:password@");
    const relay = await relayFor({ data: await postgres.newDatabase(), redis: url });
    await until(async () =>
      expect((await admin.client("LIST")).match(/cmd=(info|\w*(publish|subscribe)) user=relay/g)).toHaveLength(2),
    );
    expect(await health(relay)).toEqual({ status: "ok", redis: "down" });
    await admin.acl("SETUSER", "relay", "&geocomplex:*");
    await until(async () => expect(await health(relay)).toEqual({ status: "ok", redis: "ok" }));
  });
});
