import { randomBytes } from "node:crypto";
import { errors, type JWTPayload, jwtVerify, SignJWT } from "jose";
import { refuse } from "../core/base/errors.js";
import { toOptions, warnOfIgnored } from "../core/base/options.js";
import { CloseCode, documentName } from "../core/protocol.js";
import {
  type Credential,
  type Grant,
  isUserName,
  namePrefix,
  type Scope,
  tokenCredential,
  userCredential,
  userName,
} from "./grant.js";
import { wholeNumber } from "./options.js";
import { Refusal } from "./refusal.js";

/** The options of `createToken`. Give either `name` or `prefix`. */
export interface TokenOptions {
  /** The relay's secret. */
  secret: string;
  /** The document that the token opens. */
  name?: string;
  /** The token opens every document whose name starts with this. The empty prefix opens all. */
  prefix?: string;
  /** Who holds the token. The history and presence show this name, and revoking the user ends the token. */
  user?: string;
  readOnly?: boolean;
  /** The holder may also delete the documents that the token opens, and revoke access to them. */
  admin?: boolean;
  /** In seconds. Default: seven days. */
  expiresIn?: number;
}

const AUDIENCE = "geocomplex";
const MIN_SECRET_LENGTH = 16;
const DEFAULT_SECONDS = 7 * 86_400;

/** @internal */
export const expired = (): Refusal => new Refusal(CloseCode.unauthorized, "The token has expired.");

/** @internal */
export function keyOf(secret: string): Uint8Array {
  if (typeof secret === "string" && secret.length >= MIN_SECRET_LENGTH) return new TextEncoder().encode(secret);
  const advice = "Make one with: openssl rand -hex 32";
  return refuse("invalid-argument", `The secret must have at least ${MIN_SECRET_LENGTH} characters. ${advice}`);
}

/** Makes a token that opens one document, or all with a prefix, on every relay that has the secret. */
export async function createToken(options: TokenOptions): Promise<string> {
  toOptions(options, "secret", "name", "prefix", "user", "readOnly", "admin", "expiresIn");
  warnOfIgnored("createToken", options, { access: 'a token may write, unless "readOnly" or "admin" is set.' });
  const { secret, name, prefix, user, readOnly, admin, expiresIn = DEFAULT_SECONDS } = options;
  if (name !== undefined && prefix !== undefined) refuse("invalid-argument", "Give a name or a prefix, not both.");
  if (admin !== undefined && typeof admin !== "boolean") refuse("invalid-argument", "admin must be true or false.");
  if (admin && readOnly) refuse("invalid-argument", "An admin's token cannot be read-only.");
  return sign(keyOf(secret), {
    ...(prefix === undefined ? { doc: documentName(name) } : { prefix: namePrefix(prefix) }),
    access: admin ? "admin" : readOnly ? "read" : "write",
    user: user === undefined ? undefined : userName(user),
    exp: secondsFromNow(expiresIn),
  });
}

/**
 * @internal A token with which anyone may read one of the maker's documents. It names no user, lasts no longer than the
 * maker's own access, and is revoked with it.
 */
export async function createViewToken(
  key: Uint8Array,
  maker: Grant,
  name: string,
  expiresIn = DEFAULT_SECONDS,
): Promise<{ token: string; expires: number }> {
  const exp = Math.min(secondsFromNow(expiresIn), Math.floor(maker.expires / 1000));
  const via = maker.credentials.map(({ subject, issued }) => [subject, issued]);
  return { token: await sign(key, { doc: name, access: "read", via, exp }), expires: exp * 1000 };
}

const secondsFromNow = (seconds: number): number => Math.ceil(Date.now() / 1000) + wholeNumber("expiresIn", seconds, 1);

/** The random id makes any two tokens differ, so that one can be revoked without the other. */
const sign = (key: Uint8Array, claims: JWTPayload): Promise<string> =>
  new SignJWT({ ...claims, aud: AUDIENCE, iat: Date.now() / 1000, jti: randomBytes(9).toString("base64url") })
    .setProtectedHeader({ alg: "HS256" })
    .sign(key);

/** @internal Throws a `Refusal` unless the token is valid. Whether it has been revoked is not its concern. */
export async function verifyToken(key: Uint8Array, token: string | undefined): Promise<Grant> {
  if (!token) throw new Refusal(CloseCode.unauthorized, "This relay needs a token.");
  const demands = { algorithms: ["HS256"], audience: AUDIENCE, requiredClaims: ["exp"] };
  const { payload } = await jwtVerify(token, key, demands).catch((error) => {
    throw error instanceof errors.JWTExpired
      ? expired()
      : new Refusal(CloseCode.unauthorized, "The token is not valid.");
  });
  const user = isUserName(payload.user) ? payload.user.normalize() : undefined;
  // One signature can be spelt in several ways, so a token is known by the part that is signed.
  const credentials = [tokenCredential(token.slice(0, token.lastIndexOf("."))), ...makersCredentials(payload)];
  if (user) credentials.push(userCredential(user, Math.round((payload.iat ?? 0) * 1000)));
  const admin = payload.access === "admin";
  const readOnly = !admin && payload.access !== "write";
  return {
    scope: scopeOf(payload),
    readOnly,
    admin,
    user,
    isProved: true,
    expires: Number(payload.exp) * 1000,
    credentials,
  };
}

function scopeOf({ doc, prefix }: JWTPayload): Scope {
  if (typeof doc === "string") return { name: doc.normalize() };
  if (doc === undefined && typeof prefix === "string") return { prefix: prefix.normalize() };
  throw new Refusal(CloseCode.forbidden, "The token names no document.");
}

function makersCredentials({ via }: JWTPayload): Credential[] {
  const pairs: unknown[][] = Array.isArray(via) ? via.filter(Array.isArray) : [];
  return pairs.map(([subject, issued]) => ({ subject: String(subject), issued: Number(issued) || 0 }));
}
