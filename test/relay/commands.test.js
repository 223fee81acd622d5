import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { connect, relayFor, run, scratch, SECRET, serve } from "./support.js";

const env = { GEOCOMPLEX_SECRET: SECRET };

describe("the relay's commands", () => {
  it("serve with a secret, log JSON without tokens, and stop cleanly on SIGTERM", async () => {
    const data = scratch();
    const relay = await serve(["--log-level", "debug"], { env: { ...env, GEOCOMPLEX_DATA: data } });
    const token = (await run(["token", "plan", "--expires", "1h"], { env })).stdout.trim();
    const ada = await (await connect(relay, { token })).add("kept").confirmed();
    await expect(connect(relay, { token, name: "other" })).rejects.toThrow("4403");
    await fetch(`${relay.http}/?doc=plan&token=${token}`);
    expect(await (await fetch(`${relay.http}/healthz`)).json()).toEqual({ status: "ok" });
    expect(await relay.metric("connections")).toBe(1);
    const { code, stderr } = await relay.kill("SIGTERM");
    expect([code, (await ada.closed).code]).toEqual([0, 1001]);
    const lines = stderr.trim().split("\n");
    expect(lines.map((line) => JSON.parse(line).msg)).toEqual([
      "started",
      "connected",
      "closed a connection",
      "stopped",
    ]);
    for (const secret of [SECRET, ...token.split(".")]) expect(stderr).not.toContain(secret);
    expect((await connect(await relayFor({ data }))).texts).toEqual(["kept"]);
  });

  it("take limits from flags and the environment", async () => {
    const limits = { GEOCOMPLEX_MAX_PRESENCE_BYTES: "2kB", GEOCOMPLEX_MAX_MESSAGE_BYTES: "5000", GEOCOMPLEX_REDIS: "" };
    const relay = await serve(["--data", scratch(), "--max-message-bytes", "1MiB"], { env: limits });
    expect((await connect(relay)).received[0]).toMatchObject({ maxMessageBytes: 2 ** 20, maxPresenceBytes: 2000 });
  });

  it("back up a running relay, and restore it elsewhere", async () => {
    const [relay, file, data] = [await relayFor(), join(scratch(), "backup"), scratch()];
    await (await connect(relay)).add("kept").confirmed();
    expect(await run(["backup", file, "--data", relay.data])).toMatchObject({ code: 0, stderr: "" });
    expect((await run(["restore", file, "--data", relay.data])).stderr).toContain("in use by a running relay");
    expect((await run(["restore", file, "--data", data])).stdout).toBe("Restored 1 document.\n");
    expect((await connect(await relayFor({ data }))).texts).toEqual(["kept"]);
  });

  it("fail with one line", async () => {
    const taken = await relayFor();
    for (const [args, code, message, env] of [
      [["serve", "--port", "many"], 2, "from 0 to 65535"],
      [["serv"], 2, "Did you mean serve?"],
      [["serve", "--port", `${taken.port}`, "--data", scratch()], 1, "the port is in use"],
      [["serve", "--host", "0.0.0.0", "--data", scratch()], 1, "anyone could", { GEOCOMPLEX_OPEN: "false" }],
      [["serve", "--data", "mysql://user:hidden@127.0.0.1/db"], 1, "a directory or a postgres:// URL."],
      [["token", "plan"], 1, "GEOCOMPLEX_SECRET"],
      [["restore", "gone\x1b[2J"], 1, "There is no file gone\\u001b[2J."],
    ]) {
      const result = await run(args, { env });
      expect(result).toEqual({ code, stdout: "", stderr: expect.stringMatching(/^geocomplex: .*\n$/) });
      expect(result.stderr).toContain(message);
    }
  });

  it("print the version", async () => {
    const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url)));
    expect(await run(["--version"])).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
  });
});
