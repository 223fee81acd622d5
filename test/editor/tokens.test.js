// Which token the editor keeps and when it asks before sending. The relay is out of reach, unless it has revoked the token.
import { beforeEach, describe, expect, test, vi } from "vitest";
import { noteRefusedEdits, offerToken, teamToken, tokenFor } from "../../client/editor/model/access.js";
import { awaitsConsent } from "../../client/editor/model/connection.js";
import { createToken } from "../../dist/server.js";

const settings = vi.hoisted(() => new Map());
vi.mock("../../client/editor/model/settings.js", () => ({
  recall: (key) => settings.get(key),
  remember: (key, value) => settings.set(key, value),
}));

const revoked = new Set();
vi.stubGlobal("fetch", async (_, { headers }) => {
  if (revoked.has(headers.Authorization.replace("Bearer ", ""))) return new Response("{}", { status: 401 });
  throw new TypeError("offline");
});

const tokenOf = (claims) => createToken({ secret: "a secret for this test only", ...claims });
const bobs = await tokenOf({ prefix: "acme/", user: "bob" });

describe("the editor's tokens", () => {
  beforeEach(async () => {
    settings.clear();
    revoked.clear();
    await offerToken(bobs);
  });

  test("a colleague's link does not make its holder that colleague", async () => {
    await offerToken(await tokenOf({ prefix: "acme/", user: "ada" }), "acme/house");
    expect([tokenFor("acme/house"), teamToken()]).toEqual([bobs, bobs]);
  });

  test("another team's link opens its document, and leaves the own team's token", async () => {
    const theirs = await tokenOf({ prefix: "other/" });
    await offerToken(theirs, "other/shed");
    expect([tokenFor("other/shed"), tokenFor("acme/house")]).toEqual([theirs, bobs]);
  });

  test("a link that was cut short is not taken", async () => {
    expect(await offerToken(bobs.slice(0, 50), "acme/house")).toMatch(/not valid/);
    expect(tokenFor("acme/house")).toBe(bobs);
  });

  test("a document's token stands in for the team's that was revoked, and the other way round", async () => {
    const own = await tokenOf({ name: "acme/house" });
    revoked.add(bobs);
    await offerToken(own, "acme/house");
    expect(tokenFor("acme/house")).toBe(own);
    const renewed = await tokenOf({ prefix: "acme/", user: "bob", expiresIn: 60 });
    revoked.add(own);
    await offerToken(renewed, "acme/house");
    expect([tokenFor("acme/house"), teamToken()]).toEqual([renewed, renewed]);
  });

  test("refused edits wait for consent also where the relay lets people in without a token", async () => {
    const document = { name: "deeds", status: { unsynced: 1 } };
    expect(awaitsConsent(document)).toBe(false);
    noteRefusedEdits("deeds", true);
    expect(awaitsConsent(document)).toBe(true);
    await offerToken(await tokenOf({ name: "deeds", readOnly: true }), "deeds");
    expect(awaitsConsent(document)).toBe(false);
  });
});
