// Real Postgres, Redis and nginx, each on a free loopback port with a directory of its own.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import pg from "pg";
import { until } from "./support.js";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function accepts(port) {
  const socket = connect(port, "127.0.0.1");
  await once(socket, "connect");
  socket.destroy();
}

/** A program that can be killed and started again. */
export async function daemon(
  program,
  args,
  { port, ready = () => accepts(port), crashSignal = "SIGKILL", ...options },
) {
  let child, exited;
  const server = {
    async start() {
      let output = "";
      child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"], ...options });
      child.stderr.on("data", (text) => (output = (output + text).slice(-2000)));
      exited = once(child, "exit");
      await until(ready).catch((cause) => Promise.reject(new Error(`${program} did not start: ${output}`, { cause })));
    },
    async kill() {
      child.kill(crashSignal);
      await exited;
    },
  };
  await server.start();
  return server;
}

export async function sql(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** `files` are put into its directory before it starts, such as a certificate or a pg_hba.conf. */
export async function startPostgres(initdb, { files = {}, moreSettings = [] } = {}) {
  const directory = mkdtempSync(join(tmpdir(), "geocomplex-postgres-"));
  const asUser = { cwd: directory };
  if (process.getuid?.() === 0) {
    // Postgres refuses to run as root.
    [asUser.uid, asUser.gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"])));
    chownSync(directory, asUser.uid, asUser.gid);
  }
  execFileSync(
    initdb,
    ["-D", directory, "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"],
    asUser,
  );
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(directory, name), content, { mode: 0o600 });
    if (asUser.uid) chownSync(join(directory, name), asUser.uid, asUser.gid);
  }
  const port = await freePort();
  const urlOf = (database) => `postgres://test@127.0.0.1:${port}/${database}`;
  // With these settings a crash loses commits, unless the relay overrules them as it should.
  const settings = [
    "synchronous_commit=off",
    "wal_writer_delay=10s",
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    ...moreSettings,
  ];
  const args = ["-D", directory, "-p", `${port}`, ...settings.flatMap((setting) => ["-c", setting])];
  // SIGQUIT ends all of Postgres's processes without a checkpoint: the next start is a crash recovery.
  const server = await daemon(join(dirname(initdb), "postgres"), args, {
    ...asUser,
    crashSignal: "SIGQUIT",
    ready: () => sql(urlOf("postgres"), "SELECT 1"),
  });
  let databases = 0;
  return {
    ...server,
    /** Makes a standby that receives nothing more. Gives the function that kills the server and promotes the standby. */
    laggingStandby() {
      const copy = `${directory}-standby`;
      const options = ["-d", urlOf("postgres"), "-D", copy, "--checkpoint=fast", "--no-sync"];
      execFileSync(join(dirname(realpathSync(initdb)), "pg_basebackup"), options, asUser);
      writeFileSync(join(copy, "standby.signal"), "");
      return async ({ beforePromotion } = {}) => {
        await server.kill();
        rmSync(directory, { recursive: true });
        renameSync(copy, directory);
        await server.start();
        await beforePromotion?.();
        await sql(urlOf("postgres"), "SELECT pg_promote()");
      };
    },
    async newDatabase(clauses = "") {
      const name = `test${++databases}`;
      await sql(urlOf("postgres"), `CREATE DATABASE ${name} ${clauses}`);
      return urlOf(name);
    },
    async remove() {
      await server.kill();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}

export async function startRedis(program) {
  const port = await freePort();
  const server = await daemon(program, ["--port", `${port}`, "--bind", "127.0.0.1", "--save", ""], {
    port,
    cwd: tmpdir(),
  });
  return { ...server, url: `redis://127.0.0.1:${port}` };
}
