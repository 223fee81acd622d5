import { errors, jwtVerify, SignJWT } from "jose";
import { refuse } from "../core/base/errors.js";
import { CloseCode, documentName } from "../core/protocol.js";
import { wholeNumber } from "./options.js";
import { Refusal } from "./refusal.js";

export interface TokenOptions {
  /** The relay's secret. */
  secret: string;
  /** The document that the token opens. */
  name: string;
  readOnly?: boolean;
  /** In seconds. Default: seven days. */
  expiresIn?: number;
}

/** @internal What a connection may do, and until when (in milliseconds since 1970). */
export interface Grant {
  readOnly: boolean;
  expires: number;
}

const AUDIENCE = "geocomplex";
const MIN_SECRET_LENGTH = 16;

/** @internal */
export const expired = (): Refusal => new Refusal(CloseCode.unauthorized, "The token has expired.");

/** @internal */
export function keyOf(secret: string): Uint8Array {
  if (typeof secret === "string" && secret.length >= MIN_SECRET_LENGTH) return new TextEncoder().encode(secret);
  const advice = "Make one with: openssl rand -hex 32";
  return refuse("invalid-argument", `The secret must have at least ${MIN_SECRET_LENGTH} characters. ${advice}`);
}

/** Makes a token that opens one document on every relay that has the secret. */
export async function createToken(options: TokenOptions): Promise<string> {
  const { secret, name, readOnly, expiresIn = 7 * 86_400 } = options;
  return new SignJWT({ doc: documentName(name), access: readOnly ? "read" : "write" })
    .setProtectedHeader({ alg: "HS256" })
    .setAudience(AUDIENCE)
    .setExpirationTime(Math.ceil(Date.now() / 1000) + wholeNumber("expiresIn", expiresIn, 1))
    .sign(keyOf(secret));
}

/** @internal */
export async function verifyToken(key: Uint8Array, name: string, token: string | undefined): Promise<Grant> {
  if (!token) throw new Refusal(CloseCode.unauthorized, "This relay needs a token.");
  const demands = { algorithms: ["HS256"], audience: AUDIENCE, requiredClaims: ["exp"] };
  const { payload } = await jwtVerify(token, key, demands).catch((error) => {
    throw error instanceof errors.JWTExpired
      ? expired()
      : new Refusal(CloseCode.unauthorized, "The token is not valid.");
  });
  if (typeof payload.doc !== "string" || payload.doc.normalize("NFC") !== name) {
    throw new Refusal(CloseCode.forbidden, "The token is for another document.");
  }
  return { readOnly: payload.access !== "write", expires: Number(payload.exp) * 1000 };
}
