// Calls a relay's routes, and holds every answer to what docs/openapi.yaml says of it.
import { readFileSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import { expect, onTestFinished } from "vitest";
import { parse } from "yaml";
import { openDocument } from "../../client/index.js";
import { EditableGeoComplex } from "../../core/index.js";
import { createToken } from "../../server/index.js";
import { SECRET } from "./support.js";

export const spec = parse(readFileSync(new URL("../../docs/openapi.yaml", import.meta.url), "utf8"));
const ajv = new Ajv({ strict: false });
const validators = new Map();

export const resolved = (node) =>
  node?.$ref
    ?.split("/")
    .slice(1)
    .reduce((parent, key) => parent[key], spec) ?? node;

export function expectToFit(value, schema) {
  if (!validators.has(schema)) validators.set(schema, ajv.compile({ ...schema, components: spec.components }));
  const validate = validators.get(schema);
  expect(validate(value) || validate.errors).toBe(true);
}

/** `path` follows `/api/`. Gives the status, the headers, the body's `bytes`, and as `body` its JSON, if it is that. */
export async function call(relay, method, path, { token, body, headers } = {}) {
  const url = new URL(`${relay.http}/api/${path}`);
  const authorization = token && { authorization: `Bearer ${token}` };
  const response = await fetch(url, { method, body, headers: { ...authorization, ...headers }, duplex: "half" });
  const bytes = Buffer.from(await response.arrayBuffer());
  const { status } = response;
  const isJson = /json$/.test(response.headers.get("content-type")) && bytes.length > 0;
  const answer = { status, headers: response.headers, bytes, body: isJson ? JSON.parse(bytes) : undefined };

  const template = url.pathname.replace(/^(\/api\/documents\/)[^/]+/, "$1{name}");
  const { responses } = spec.paths[template][method.toLowerCase()];
  const described = resolved(responses[status] ?? responses[`${String(status)[0]}XX`]);
  expect(described, `${method} ${template} answered ${status}: ${bytes}`).toBeDefined();
  for (const [name, header] of Object.entries(described.headers ?? {})) {
    if (resolved(header).required) expect(response.headers.has(name), name).toBe(true);
  }
  const schema = described.content?.["application/json"]?.schema;
  if (schema) expectToFit(answer.body, schema);
  if (!described.content) expect(bytes.length).toBe(0);
  return answer;
}

/** The status, and the error's code if there is one. */
export const outcome = async (...args) => {
  const { status, body } = await call(...args);
  return body?.code ? `${status} ${body.code}` : status;
};

export const tokenFor = (user, options) => createToken({ secret: SECRET, prefix: "", user, ...options });

/** A saved document with one room of 4 by 4. */
export function plan(title) {
  const complex = new EditableGeoComplex({ dimension: 2, author: "someone" });
  complex.addBox([0, 0], [4, 4]);
  if (title) complex.setProperty("title", title);
  return complex.save();
}

export async function opened(relay, options) {
  const document = await openDocument({ name: "plan", url: relay.url, ...options });
  onTestFinished(() => document.close());
  return document;
}
