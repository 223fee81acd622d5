import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import { expectToFit, spec } from "./http.js";
import { connect, relayFor, SECRET, until } from "./support.js";

/** A server on loopback. `answer` gets the number of the request, and gives a status, or nothing to leave it hanging. */
async function receiver(answer = () => 200) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const status = answer(requests.push({ path: request.url, headers: request.headers, body: await text(request) }));
    if (status) response.writeHead(status, { location: "/elsewhere" }).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => (server.close(), server.closeAllConnections()));
  return { requests, options: { webhook: `http://127.0.0.1:${server.address().port}/hook`, webhookSecret: SECRET } };
}

const changesIn = ({ body }) => JSON.parse(body).changes.map(({ name, deleted }) => (deleted ? `-${name}` : name));

it("onChange hears of what is stored, copied and deleted, and its failures harm nothing", async () => {
  const heard = [];
  const onChange = (change) => {
    if (heard.push(change) % 2) throw new Error("the app is broken");
    return new Promise(() => {});
  };
  const relay = await relayFor({ onChange });
  const client = await connect(relay);
  for (const word of ["a", "b"]) await client.add(word).confirmed();
  await connect(relay, { doc: client.doc });
  await relay.documents.copy("plan", "copy");
  await relay.documents.delete("copy");
  await relay.close();
  expect(heard).toEqual([{ name: "plan" }, { name: "plan" }, { name: "copy" }, { name: "copy", deleted: true }]);
});

describe("a webhook", () => {
  it("gets signed batches, and the same one again until it takes it", async () => {
    const { requests, options } = await receiver((count) => (count === 1 ? 307 : 200));
    const relay = await relayFor(options);
    const client = await (await connect(relay)).add("a").confirmed();
    await until(() => expect(requests.length).toBe(1));
    for (const word of ["b", "c", "d"]) await client.add(word).confirmed();
    await relay.documents.copy("plan", "copy");
    await relay.documents.delete("copy");
    await relay.close();

    const [refused, repeat, ...later] = requests;
    expect([repeat.path, repeat.body, repeat.headers["webhook-id"]]).toEqual([
      "/hook",
      refused.body,
      refused.headers["webhook-id"],
    ]);
    expect([later.length < 3, later.flatMap(changesIn).at(-1)]).toEqual([true, "-copy"]);
    for (const { headers, body } of requests) {
      const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
      expect(headers["webhook-signature"]).toBe(`v1,${createHmac("sha256", SECRET).update(signed).digest("base64")}`);
      expectToFit(JSON.parse(body), spec.components.schemas.ChangeBatch);
    }
  });

  it("that never answers holds up neither edits nor a shutdown", async () => {
    const { requests, options } = await receiver(() => undefined);
    const relay = await relayFor(options);
    const client = await (await connect(relay)).add("a").confirmed();
    await until(() => expect(requests.length).toBe(1));
    await client.add("b").confirmed();
    await relay.close();
    expect(requests.map(changesIn)).toEqual([["plan"]]);
  });

  it("needs a proper address and a secret", async () => {
    const { options } = await receiver();
    await expect(relayFor({ webhook: options.webhook })).rejects.toThrow("needs a secret");
    await expect(relayFor({ ...options, webhook: "example" })).rejects.toThrow("http://");
  });
});
