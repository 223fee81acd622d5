import { once } from "node:events";
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { SignJWT, UnsecuredJWT } from "jose";
import { describe, expect, it } from "vitest";
import { CloseCode } from "../../core/protocol.js";
import { createToken } from "../../server/index.js";
import { append, Client, connect, item, relayFor, scratch, SECRET, stockProvider, textsOf, until } from "./support.js";

const tokenFor = (name, options) => createToken({ secret: SECRET, name, ...options });
const signed = (claims) => new SignJWT(claims).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(SECRET));

/** Unlike fetch, this sends the path and the Host header as they are. */
async function request({ port }, path, headers) {
  const [response] = await once(get({ host: "127.0.0.1", port, path, headers, agent: false }), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

describe("tokens", () => {
  it("are needed, and a refused client hears nothing but the reason", async () => {
    const relay = await relayFor({ secret: SECRET });
    await (await connect(relay, { token: await tokenFor("plan") })).add("private").confirmed();
    const claims = { doc: "plan", access: "write", aud: "geocomplex", exp: Date.now() / 1000 + 600 };
    await connect(relay, { token: await signed(claims) });
    for (const [token, code, reason] of [
      [undefined, 4401, "This relay needs a token."],
      ["nonsense", 4401, "The token is not valid."],
      [await tokenFor("plan", { secret: `${SECRET}!` }), 4401, "The token is not valid."],
      [new UnsecuredJWT(claims).encode(), 4401, "The token is not valid."],
      [await signed({ ...claims, exp: undefined }), 4401, "The token is not valid."],
      [await signed({ ...claims, aud: "other" }), 4401, "The token is not valid."],
      [await signed({ ...claims, exp: 1 }), 4401, "The token has expired."],
      [await tokenFor("plan2"), 4403, "The token is for another document."],
    ]) {
      const client = new Client(relay.url, { token });
      expect([await client.closed, client.received]).toEqual([{ code, reason }, []]);
    }
    expect((await request(relay, "/api/documents")).status).toBe(403);
  });

  it("let a reader follow, and neither store nor confirm its edits", async () => {
    const relay = await relayFor({ secret: SECRET });
    const token = await tokenFor("plan", { readOnly: true });
    const ada = await (await connect(relay, { token: await tokenFor("plan") })).add("first").confirmed();
    const [reader, guest] = [await connect(relay, { token }), stockProvider(relay.url, undefined, { token })];
    expect([reader.received[0].readOnly, reader.texts]).toEqual([true, ["first"]]);
    await expect(reader.add("forbidden").confirmed()).rejects.toThrow("4403");
    guest.messageHandlers[2] = () => (guest.wasTold = true);
    append(guest.doc, item("guest"));
    await ada.add("second").confirmed();
    await until(() => expect([guest.wasTold, textsOf(guest.doc).includes("second")]).toEqual([true, true]));
    expect((await connect(relay, { token })).texts).toEqual(["first", "second"]);
  });

  it("end the connection when they expire, and not before", async () => {
    const relay = await relayFor({ secret: SECRET });
    const lasting = await connect(relay, { token: await tokenFor("plan", { expiresIn: 400 * 86_400 }) });
    const brief = await connect(relay, { token: await tokenFor("plan", { expiresIn: 2 }) });
    expect(await brief.closed).toEqual({ code: CloseCode.unauthorized, reason: "The token has expired." });
    await lasting.confirmed();
  });

  it("need a secret that is long enough", async () => {
    for (const secret of ["", "short"]) await expect(relayFor({ secret })).rejects.toThrow("at least 16");
  });
});

describe("authorize", () => {
  it("decides by name, token and cookies; anything but a clear yes is a no", async () => {
    const answers = { writer: "write", reader: "read", vague: true, brief: { access: "write", expires: new Date(1) } };
    const authorize = async ({ name, token, request }) => {
      if (token === "crash") throw new Error("the accounts are down");
      return name === "plan" && answers[token ?? request.headers.cookie];
    };
    const relay = await relayFor({ authorize });
    await (await connect(relay, { headers: { cookie: "writer" } })).add("a").confirmed();
    expect((await connect(relay, { token: "reader" })).received[0].readOnly).toBe(true);
    for (const [token, code] of Object.entries({ stranger: 4403, vague: 4403, brief: 4401, crash: 1011 })) {
      await expect(connect(relay, { token })).rejects.toThrow(`closed ${code}`);
    }
    await expect(connect(relay, { token: "writer", name: "other" })).rejects.toThrow("4403");
  });

  it("cannot widen a token", async () => {
    const relay = await relayFor({ secret: SECRET, authorize: () => "write" });
    await expect(connect(relay)).rejects.toThrow("4401");
    const token = await tokenFor("plan", { readOnly: true });
    expect((await connect(relay, { token })).received[0].readOnly).toBe(true);
  });
});

describe("a relay without access control", () => {
  it("refuses to listen beyond loopback", async () => {
    for (const host of ["0.0.0.0", "::", ""]) await expect(relayFor({ host })).rejects.toThrow("--open");
  });

  it("turns away pages from elsewhere, also under a name that points here", async () => {
    const relay = await relayFor({ allowOrigins: ["https://app.example/"], allowHosts: ["relay.example"] });
    for (const origin of [relay.http, "http://localhost:5173", "https://app.example"]) await connect(relay, { origin });
    await connect(relay, { origin: "https://relay.example", headers: { host: "relay.example" } });
    for (const origin of ["https://evil.example", "null", "http://127.0.0.1.evil.example", "http://app.example"]) {
      await expect(connect(relay, { origin })).rejects.toThrow("403");
    }
    const headers = { host: "evil.example" };
    await expect(connect(relay, { origin: "http://evil.example", headers })).rejects.toThrow("403");
    expect((await request(relay, "/api/documents", headers)).status).toBe(403);
  });

  it("answers under any name when it is open, but still checks the origin", async () => {
    const [relay, headers] = [await relayFor({ open: true }), { host: "team.example" }];
    await connect(relay, { headers });
    await expect(connect(relay, { headers, origin: "https://evil.example" })).rejects.toThrow("403");
  });
});

describe("names and files", () => {
  it("takes any script, as a key and never as a path", async () => {
    const root = scratch();
    const relay = await relayFor({ data: join(root, "data") });
    const names = ["../../escape", "..\\escape", "/rooted", "CON", "家 🏠", "a?b#c%", "__proto__", "🏠".repeat(200)];
    for (const name of [...names, "caf\u00e9"]) await (await connect(relay, { name })).add("here").confirmed();
    for (const name of [...names, "cafe\u0301"]) expect((await connect(relay, { name })).texts).toEqual(["here"]);
    for (const name of ["", "a\0b", "a\nb", "x".repeat(201)])
      await expect(connect(relay, { name })).rejects.toThrow("4404");
    expect(readdirSync(root)).toEqual(["data"]);
    expect(readdirSync(relay.data).sort()).toEqual(["FORMAT", "heads", "level"]);
  });

  it("serves the editor's folder and nothing else", async () => {
    const root = scratch();
    const editor = join(root, "editor");
    mkdirSync(editor);
    writeFileSync(join(editor, "index.html"), "<p>editor");
    writeFileSync(join(root, "secret.txt"), "secret");
    symlinkSync(join(root, "secret.txt"), join(editor, "link.txt"));
    const relay = await relayFor({ editor });
    const { body, headers } = await request(relay, "/?doc=plan");
    expect([body, headers["content-type"]]).toEqual(["<p>editor", "text/html; charset=utf-8"]);
    expect(headers["content-security-policy"]).toContain("default-src 'self'");
    expect((await request(relay, "/", { "if-none-match": headers.etag })).status).toBe(304);
    expect(await (await fetch(relay.http)).text()).toBe("<p>editor");
    for (const path of ["/../secret.txt", "/%2e%2e/secret.txt", "/..%2fsecret.txt", "/link.txt", "/%", "//"]) {
      expect((await request(relay, path)).status).toBe(404);
    }
  });
});
