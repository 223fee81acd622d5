// Who is who: what tokens reach, who is credited with an edit, and what a revocation ends.
import { SignJWT } from "jose";
import { describe, expect, it } from "vitest";
import * as Y from "yjs";
import { ENVELOPE_BYTES, seal } from "../../core/fold/coding/envelope.js";
import { EditableGeoComplex } from "../../core/index.js";
import { USER_FIELD } from "../../core/protocol.js";
import { logOf } from "../../core/replica/yjs/document.js";
import { encodeUpdate } from "../../core/replica/yjs/structs.js";
import { Senders } from "../../core/senders.js";
import { createToken } from "../../server/index.js";
import { memoryStore } from "../../store/index.js";
import { call, opened, outcome, tokenFor } from "./http.js";
import { append, connect, item, relayFor, SECRET, stockProvider, until } from "./support.js";

const usersOf = ({ complex }) => complex.history().map(({ user }) => user);
const addRoom = (complex, i) => complex.addBox([2 * i, 0], [2 * i + 1, 1]);
const post = (relay, path, token, value) => call(relay, "POST", path, { token, body: JSON.stringify(value) });
const listedFor = async (relay, options, query = "") =>
  (await call(relay, "GET", `documents${query}`, options)).body.map(({ name }) => name);

async function joined(relay, user, options) {
  const document = await opened(relay, { token: await tokenFor(user), dimension: 2, ...options });
  await document.synced();
  return document;
}

async function relayWith(names, options = { secret: SECRET }, token = tokenFor("ada")) {
  const relay = await relayFor(options);
  for (const name of names) await (await connect(relay, { name, token: await token })).add("here").confirmed();
  return relay;
}

describe("a token", () => {
  it("lists and opens only its name or prefix, and does only what its access allows", async () => {
    const relay = await relayWith(["other", "team-a", "team-ab", "team-b"]);
    const [one, reader] = [
      await createToken({ secret: SECRET, name: "team-a" }),
      await tokenFor("cy", { prefix: "team-", readOnly: true }),
    ];
    expect(await listedFor(relay, { token: one })).toEqual(["team-a"]);
    expect(await listedFor(relay, { token: reader }, "?prefix=t")).toEqual(["team-a", "team-ab", "team-b"]);
    expect(await listedFor(relay, { token: reader }, "?prefix=team-a")).toEqual(["team-a", "team-ab"]);
    expect(await listedFor(relay, { token: reader }, "?prefix=o")).toEqual([]);
    expect((await call(relay, "GET", "access", { token: reader })).body).toMatchObject({
      user: "cy",
      prefix: "team-",
      readOnly: true,
      admin: false,
    });
    await expect(connect(relay, { name: "other", token: reader })).rejects.toThrow("4403");
    const claims = {
      doc: "team-a",
      prefix: "",
      access: "write",
      admin: true,
      aud: "geocomplex",
      exp: Date.now() / 1000 + 60,
    };
    const withSpareClaims = await new SignJWT(claims).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(SECRET));
    for (const [token, method, path] of [
      [one, "GET", "documents/team-ab"],
      [one, "GET", "documents/none"],
      [one, "PUT", "documents/team-a?from=other"],
      [reader, "PUT", "documents/team-c?from=team-a"],
      [withSpareClaims, "DELETE", "documents/team-a"],
      [withSpareClaims, "GET", "documents/other"],
      [await tokenFor("root", { prefix: "team-", admin: true }), "DELETE", "documents/other"],
    ]) {
      expect([path, await outcome(relay, method, path, { token })]).toEqual([path, "403 denied"]);
    }
  });

  it("is not made from options that are unclear", async () => {
    for (const options of [
      { name: "a" },
      { prefix: undefined },
      { user: "" },
      { admin: "no" },
      { admin: true, readOnly: true },
      { readonly: true },
    ]) {
      await expect(tokenFor("ada", options)).rejects.toMatchObject({ code: "invalid-argument" });
    }
  });

  it("for viewing can be made by a writer, and ends with the writer's own", async () => {
    const relay = await relayWith(["plan"]);
    const writer = await tokenFor("ada", { expiresIn: 600 });
    const { token, expires } = (await post(relay, "tokens", writer, { name: "plan" })).body;
    expect(expires).toBe((await call(relay, "GET", "access", { token: writer })).body.expires);
    expect((await call(relay, "GET", "access", { token })).body).toEqual({
      guarded: true,
      name: "plan",
      readOnly: true,
      admin: false,
      expires,
    });
    expect((await post(relay, "tokens", token, { name: "plan" })).status).toBe(403);
    const viewer = await connect(relay, { token });
    await relay.revoke({ user: "ada" });
    expect((await viewer.closed).code).toBe(4401);
  });
});

describe("a revocation", () => {
  it("of a user reaches only the admin's own documents", async () => {
    const relay = await relayWith(["other", "team-a"]);
    const token = await tokenFor("bob");
    await post(relay, "revocations", await tokenFor("root", { prefix: "team-", admin: true }), { user: "bob" });
    expect(await listedFor(relay, { token })).toEqual(["other"]);
    await expect(connect(relay, { name: "team-a", token })).rejects.toThrow("revoked");
  });

  it("of a token holds however its signature is spelt, and refuses what is no token", async () => {
    const relay = await relayFor({ secret: SECRET });
    const [token, admin] = [await tokenFor("ada"), await tokenFor("root", { admin: true })];
    for (const body of [{ token: token.slice(0, -5) }, { token, user: "ada" }, { usr: "ada" }, [token]]) {
      expect((await post(relay, "revocations", admin, body)).status).toBe(400);
    }
    await post(relay, "revocations", admin, { token });
    // The last character of a signature has two bits to spare.
    const respelt = token.slice(0, -1) + String.fromCharCode(token.charCodeAt(token.length - 1) + 1);
    for (const each of [token, respelt]) await expect(connect(relay, { token: each })).rejects.toThrow("4401");
  });

  it("applies to the users that authorize names, until they sign in again", async () => {
    let issued = new Date(1);
    const answers = {
      anonymous: () => "write",
      ada: () => ({ access: "write", user: "ada", issued }),
      root: () => ({ access: "write", admin: true }),
    };
    const authorize = ({ name, token, request }) => name !== "hidden" && answers[token ?? request.headers.cookie]?.();
    const relay = await relayWith(["plan"], { authorize }, "ada");
    await relay.documents.copy("plan", "hidden");
    expect(await listedFor(relay, { headers: { cookie: "ada" } })).toEqual(["plan"]);
    expect(await listedFor(relay, { token: "anonymous" })).toEqual([]);
    expect(await outcome(relay, "GET", "documents", { headers: { cookie: "anonymous" } })).toBe("403 denied");
    expect(await outcome(relay, "DELETE", "documents/plan", { token: "ada" })).toBe("403 denied");
    const ada = await connect(relay, { headers: { cookie: "ada" } });
    expect((await post(relay, "revocations", "root", { user: "ada" })).status).toBe(204);
    expect((await ada.closed).code).toBe(4401);
    await expect(connect(relay, { token: "ada" })).rejects.toThrow("revoked");
    issued = new Date();
    await connect(relay, { token: "ada" });
  });
});

describe("the history and presence", () => {
  it("credit an edit to its first sender, whatever author it claims, also after compaction", async () => {
    const relay = await relayFor({ secret: SECRET, idleSeconds: 0 });
    const [ada, bob, nobody] = [
      await joined(relay, "ada"),
      await joined(relay, "bob", { author: "ada" }),
      await joined(relay),
    ];
    const file = new EditableGeoComplex({ dimension: 2, author: "cy" });
    addRoom(file, 0);
    for (const [document, edit] of [
      [ada, (complex) => addRoom(complex, 1)],
      [bob, (complex) => addRoom(complex, 2)],
      [bob, (complex) => complex.merge(file.save())],
      [ada, (complex) => complex.merge(file.save())],
      [nobody, (complex) => addRoom(complex, 3)],
    ]) {
      await document.synced();
      edit(document.complex);
      await document.synced();
    }
    const byAuthor = ({ complex }) =>
      complex
        .history()
        .map(({ author, user }) => `${author === "cy" ? "file" : "live"} ${user}`)
        .sort();
    expect(byAuthor(nobody)).toEqual(["file bob", "live ada", "live bob", "live undefined"]);
    const [room] = ada.complex.cells(2);
    for (let i = 0; i < 260; i++) await (ada.complex.set(room, "n", i), ada.synced());
    expect(await relay.metric("compactions_total")).toBe(1);
    for (const document of [ada, bob, nobody]) await document.close();
    await until(async () => expect(await relay.metric("documents")).toBe(0));
    expect(usersOf(await joined(relay, "di"))).toEqual(usersOf(ada));
    expect([ada.status.user, usersOf(ada).at(-1)]).toEqual(["ada", "ada"]);
  });

  it("credit an item that had to wait to its sender, and not to whoever let it in or claimed its id", async () => {
    const relay = await relayFor({ secret: SECRET });
    const [ada, bob, eve] = await Promise.all(
      ["ada", "bob", "eve"].map(async (user) => connect(relay, { token: await tokenFor(user) })),
    );
    const real = new EditableGeoComplex({ dimension: 2 });
    const updates = [];
    real.doc.on("update", (update) => updates.push(update));
    for (const i of [0, 1, 2]) addRoom(real, i);
    const send = (client, bytes) => (client.send({ type: "update", bytes }), client.confirmed());
    await send(eve, updates[1]);
    await send(bob, updates[0]);

    // Under the id of the third edit, but behind an item that never comes.
    const [id, never] = [Y.createID(real.doc.clientID, 2), Y.createID(1, 0)];
    const forged = new Y.Item(id, null, never, null, null, null, null, new Y.ContentBinary(item("forged")));
    await send(eve, encodeUpdate([{ structs: [forged], offset: 0 }]));
    await send(ada, updates[2]);
    expect((await relay.documents.history("plan")).history.map(({ user }) => user)).toEqual(["bob", "eve", "ada"]);
  });

  it("show a token's name in presence, which nobody else can put there", async () => {
    const relay = await relayFor({ secret: SECRET });
    const [ada, bob] = [await joined(relay, "ada"), await joined(relay, "bob", { authorName: "Ada" })];
    bob.presence.set({ cursor: [1, 2] });
    const guest = stockProvider(relay.url, undefined, { token: await tokenFor() });
    guest.awareness.setLocalState({ name: "guest", [USER_FIELD]: "bob" });
    const peers = () => ada.presence.peers().map(({ name, user, cursor }) => [name, user, cursor]);
    await until(() =>
      expect(peers().sort()).toEqual([
        ["bob", "bob", [1, 2]],
        ["guest", undefined, undefined],
      ]),
    );
  });
});

describe("edits whose ids have been taken", () => {
  /** Ada has one confirmed edit, and then two that never left. Eve writes under the first of their ids. */
  async function contest(options) {
    const relay = await relayFor({ secret: SECRET });
    const ada = await joined(relay, "ada", options);
    addRoom(ada.complex, 0);
    await ada.synced();
    const impostor = EditableGeoComplex.load(ada.complex.save());
    const eve = await connect(relay, { token: await tokenFor("eve"), doc: impostor.doc });
    ada.disconnect();
    for (const i of [1, 2]) addRoom(ada.complex, i);
    ada.complex.save(); // gives them their ids, as sending does
    impostor.doc.clientID = ada.complex.doc.clientID;
    addRoom(impostor, 3);
    await eve.confirmed();
    return { relay, ada };
  }

  it("are sent again under new ones, and the device ends up like everyone else, also when reopened", async () => {
    const store = memoryStore();
    const { relay, ada } = await contest({ store });
    ada.connect();
    await ada.synced();
    const witness = await joined(relay, "di");
    expect([usersOf(witness), ada.status.unsynced]).toEqual([["ada", "eve", "ada", "ada"], 0]);
    expect(ada.complex.history()).toEqual(witness.complex.history());
    await ada.close();
    const reopened = await opened(relay, { store, connect: false });
    expect([reopened.complex.hash(), reopened.complex.version()]).toEqual([
      witness.complex.hash(),
      witness.complex.version(),
    ]);
  });

  it("are kept, with a refusal, if an app's own shared types are among them", async () => {
    const { ada } = await contest();
    ada.complex.doc.getMap("notes").set("a", 1);
    ada.connect();
    await expect(ada.synced()).rejects.toThrow("Your edits stay on this device");
    expect([ada.complex.counts()[2], ada.status.unsynced]).toEqual([3, 2]);
  });
});

it("an edit whose event id a different edit has taken is listed as skipped, and a mere repeat is not", () => {
  const complex = new EditableGeoComplex({ dimension: 2 });
  complex.transact("mine", () => addRoom(complex, 0));
  const [real] = logOf(complex.doc).toArray();
  append(complex.doc, real);
  expect(complex.conflicts()).toEqual([]);
  const body = Buffer.from(real.subarray(ENVELOPE_BYTES));
  body.write("ours", body.indexOf("mine"));
  append(complex.doc, seal(body, real[0]));
  expect(complex.conflicts()).toMatchObject([{ kind: "skipped", message: expect.stringContaining("its id") }]);
});

it("Senders keeps the first sender of every clock", () => {
  const senders = new Senders();
  const credit = (user, from, to) => ({ user, client: 1, from, to });
  for (const each of [credit("a", 2, 4), credit("", 5, 6), credit("a", 4, 5)]) senders.add(each);
  expect(senders.add(credit("b", 0, 8))).toEqual([credit("b", 0, 2), credit("b", 6, 8)]);
  const users = [0, 1, 2, 4, 5, 6, 8].map((clock) => senders.userOf({ client: 1, clock }));
  expect([users, senders.all().length]).toEqual([["b", "b", "a", "a", undefined, "b", undefined], 4]);
});
