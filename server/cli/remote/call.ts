// Calls to a relay's HTTP routes.
import { messageOf } from "../../../core/base/errors.js";

export interface RelayAddress {
  /** `ws://` or `wss://`, without a trailing slash. */
  url: string;
  token?: string;
}

export function parseRelayAddress(text: string): RelayAddress {
  const url = /^(http|ws)s?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url) throw new Error("That is not a relay's address. One looks like http://127.0.0.1:4321.");
  const base = `${url.protocol.replace("http", "ws")}//${url.host}${url.pathname.replace(/\/+$/, "")}`;
  return { url: base, token: url.searchParams.get("token") ?? undefined };
}

export const documentPath = (name: string): string => `documents/${encodeURIComponent(name)}`;

/** Gives the answer if it is a success, and otherwise throws the relay's own message. */
export async function call(
  { url, token }: RelayAddress,
  method: string,
  path: string,
  body?: BodyInit,
): Promise<Response> {
  const { host } = new URL(url);
  // Quoting a bad header, as fetch would, must not print the token.
  if (token && /[^!-~]/.test(token)) throw new Error("The token has characters that no token has.");
  const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
  const response = await fetch(`${url.replace("ws", "http")}/api/${path}`, { method, headers, body }).catch((error) => {
    throw new Error(`The relay at ${host} is out of reach (${error.cause?.code ?? messageOf(error.cause ?? error)}).`);
  });
  if (response.ok) return response;
  const { message } = await response.json().catch(() => ({}));
  throw new Error(message ?? `${host} answered ${response.status}. Is that a geocomplex relay, and up to date?`);
}
