import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { get } from "node:https";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { createToken } from "../../server/index.js";
import { programFor } from "../support/programs.js";
import { daemon, freePort } from "./servers.js";
import { connect, relayFor, scratch, SECRET, until } from "./support.js";

const nginx = programFor("the TLS proxy", "nginx");
const openssl = programFor("the TLS proxy", "openssl");

/** Runs the configuration of docs/relay.md, with a certificate of its own. */
async function proxyTo(relay) {
  const [directory, port] = [scratch(), await freePort()];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out fullchain.pem";
  const names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync(openssl, `${request} ${names}`.split(" "), { cwd: directory, stdio: "pipe" });
  const manual = readFileSync(new URL("../../docs/relay.md", import.meta.url), "utf8");
  let site = /```nginx\n(.*?)```/s.exec(manual)[1];
  for (const [shown, used] of Object.entries({
    "127.0.0.1:4321": `127.0.0.1:${relay.port}`,
    "listen 443": `listen 127.0.0.1:${port}`,
    "/etc/ssl/geocomplex": directory,
    "/var/log/nginx": directory,
  })) {
    expect(site).toContain(shown);
    site = site.replaceAll(shown, used);
  }
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  const frame = "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}";
  writeFileSync(join(directory, "nginx.conf"), `${frame} http { access_log off; ${temporary.join(" ")}\n${site} }`);
  const server = await daemon(nginx, ["-p", directory, "-c", "nginx.conf", "-e", "stderr"], { port });
  onTestFinished(() => server.kill());
  const read = (name) => readFileSync(join(directory, name), "utf8");
  return { url: `wss://127.0.0.1:${port}`, origin: `https://127.0.0.1:${port}`, ca: read("fullchain.pem"), read };
}

describe.runIf(nginx && openssl)("behind nginx, as the manual sets it up", () => {
  it("syncs over TLS, hides the metrics, and logs no token", async () => {
    const relay = await relayFor({ secret: SECRET });
    const proxy = await proxyTo(relay);
    const { ca, origin } = proxy;
    const name = "家 / plan";
    const token = await createToken({ secret: SECRET, name });
    const options = { ca, origin, name, token };
    const status = async (path) => (await once(get(origin + path, { ca }), "response"))[0].resume().statusCode;

    const [ada, bob] = [await connect(proxy, options), await connect(proxy, options)];
    await ada.add("large", { size: 5_000_000 }).confirmed();
    await until(() => expect(bob.texts).toEqual(["large"]));
    await expect(connect(proxy, { ...options, token: undefined })).rejects.toThrow("4401");
    await expect(connect(proxy, { ...options, origin: "https://evil.example" })).rejects.toThrow("403");
    expect([await status("/healthz"), await status("/metrics")]).toEqual([200, 404]);

    await relay.close();
    await expect(connect(proxy, options)).rejects.toThrow("502");
    await until(() => expect(proxy.read("geocomplex.log")).toContain(`502 /${encodeURIComponent(name)}\n`));
    expect(proxy.read("geocomplex.log") + proxy.read("geocomplex-error.log")).not.toContain(token);
  });
});
