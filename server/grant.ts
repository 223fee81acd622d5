// What a caller has proved: which documents it may use, in what way, and as whom.
import { createHash } from "node:crypto";
import { refuse } from "../core/base/errors.js";

/** One document, or all whose names start alike. The empty prefix covers every document. */
export type Scope = { name: string; prefix?: undefined } | { prefix: string; name?: undefined };

/** Something that a grant rests on, and that can be revoked: a token or a user. */
export interface Credential {
  subject: string;
  /** When it was given, in milliseconds since 1970, or 0 if that is unknown. Only later revocations apply to it. */
  issued: number;
}

export interface Grant {
  scope: Scope;
  readOnly: boolean;
  /** May delete documents and revoke access. */
  admin: boolean;
  user?: string;
  /** False on a relay without access control. */
  isProved: boolean;
  /** In milliseconds since 1970. */
  expires: number;
  credentials: Credential[];
}

export const EVERY_DOCUMENT: Scope = { prefix: "" };

export const covers = (scope: Scope, name: string): boolean =>
  scope.name === undefined ? name.startsWith(scope.prefix) : name === scope.name;

export const isUserName = (text: unknown): text is string =>
  typeof text === "string" && /^[^\p{Cc}\p{Cs}]{1,200}$/u.test(text);

export function userName(text: unknown): string {
  if (isUserName(text)) return text.normalize();
  return refuse("invalid-argument", "A user's name has 1 to 200 characters, and no control characters.");
}

export function namePrefix(text: unknown): string {
  if (typeof text === "string" && /^[^\p{Cc}\p{Cs}]{0,200}$/u.test(text)) return text.normalize();
  return refuse("invalid-argument", "A prefix of names has at most 200 characters, and no control characters.");
}

export const userCredential = (user: string, issued: number): Credential => ({ subject: `user:${user}`, issued });

/** The store keeps a digest of a revoked token, never the token. */
export const tokenCredential = (text: string): Credential => ({
  subject: `token:${createHash("sha256").update(text).digest("base64url")}`,
  issued: 0,
});
