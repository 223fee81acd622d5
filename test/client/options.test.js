import { expect, onTestFinished, test, vi } from "vitest";
import { deleteDocument, listDocuments } from "../../client/index.js";
import { memoryStore } from "../../store/index.js";
import { open, relayFor } from "./support.js";

test.each([
  ["url", () => open({ uri: "ws://127.0.0.1:1" })],
  ["directory", () => open({ direcotry: "here" })],
  ["authorName", () => open({ authorname: "ada" })],
  ["store", () => listDocuments({ stores: memoryStore() })],
  ["force", () => deleteDocument("plan", { forced: true })],
  ["secret", () => relayFor({ secrets: "a secret for these tests only" })],
  ["allowOrigins", () => relayFor({ allowedOrigins: ["*"] })],
  ["maxConnections", () => relayFor({ max_connections: 5 })],
])("a misspelling of %s is refused", async (meant, call) => {
  await expect(call()).rejects.toMatchObject({
    code: "invalid-argument",
    message: expect.stringContaining(`"${meant}"?`),
  });
});

test("spare keys pass, with one warning for a key that seems to ask for something", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const { url } = await relayFor({ title: "mine" });
  const options = { name: "plan", dimension: 2, store: memoryStore(), url, title: "mine" };
  await (await open(options)).close();
  expect(warn).not.toHaveBeenCalled();
  await deleteDocument("plan", options);
  await deleteDocument("plan", options);
  expect(await options.store.documents()).toEqual([]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('deleteDocument ignores the option "url"')]]);
});
