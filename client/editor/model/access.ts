// The tokens that this device holds, and what they let it do. The relay has the last word; offline, a token's own text has.
import { signal } from "@preact/signals";
import { askRelay, RelayRefusal } from "./relay.js";
import { recall, remember } from "./settings.js";

/** What a token says of itself. One that an app's own `authorize` checks says nothing. */
interface Claims {
  doc?: string;
  prefix?: string;
  access?: "read" | "write" | "admin";
  user?: string;
  /** In seconds since 1970. */
  exp?: number;
}

/** What a token allows. A higher one allows all that a lower one does. */
export const Rank = { nothing: 0, read: 1, write: 2, admin: 3 } as const;

const PATIENCE_MS = 4000;
const TEAM_TOKEN = "team-token";

/** Counts the tokens that were taken, so that lists can be fetched again. */
export const tokensTaken = signal(0);

export function claimsOf(token: string | undefined): Claims {
  try {
    const payload = atob(token!.split(".")[1].replaceAll("-", "+").replaceAll("_", "/"));
    return JSON.parse(new TextDecoder().decode(Uint8Array.from(payload, (letter) => letter.charCodeAt(0)))) ?? {};
  } catch {
    return {};
  }
}

/** Going by the token's own text. */
export function claimedRank(token: string | undefined): number {
  const { access = "write", exp = Infinity } = claimsOf(token);
  return !token || exp * 1000 < Date.now() ? Rank.nothing : (Rank[access] ?? Rank.read);
}

/** Asks the relay, which alone knows of a forged or revoked token. */
async function trueRank(token: string | undefined): Promise<number> {
  // Only tokens of the relay's own making can be judged without naming a document.
  if (claimsOf(token).exp === undefined) return claimedRank(token);
  try {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const { admin, readOnly } = await askRelay<{ admin: boolean; readOnly: boolean }>("access", token, { signal });
    return admin ? Rank.admin : readOnly ? Rank.read : Rank.write;
  } catch (error) {
    return error instanceof RelayRefusal && [401, 403].includes(error.status) ? Rank.nothing : claimedRank(token);
  }
}

/** The token for all the documents whose names begin alike. */
export const teamToken = (): string | undefined => recall(TEAM_TOKEN);

/** How a new document's name must begin for the team's token to open it. */
export const teamPrefix = (): string => claimsOf(teamToken()).prefix ?? "";

/** The better of the document's own token and the team's. */
export function tokenFor(name: string): string | undefined {
  const own = recall(`token:${name}`);
  const team = name.startsWith(teamPrefix()) ? teamToken() : undefined;
  return own && claimedRank(own) > claimedRank(team) ? own : (team ?? own);
}

/** Whether the relay last let this device only look, or will do so by the token. It holds offline too. */
export const isReader = (name: string): boolean =>
  recall(`reader:${name}`) !== undefined || claimsOf(tokenFor(name)).access === "read";

export const noteReader = (name: string, reads: boolean): void => remember(`reader:${name}`, reads ? "" : undefined);

/** Whether edits may be waiting that the relay did not let this device make. They are not sent without a question. */
export const mayHoldRefusedEdits = (name: string): boolean => recall(`refused:${name}`) !== undefined;

export const noteRefusedEdits = (name: string, refused: boolean): void =>
  remember(`refused:${name}`, refused ? "" : undefined);

/**
 * Keeps a token, unless the device has one that allows more. A token for a prefix becomes the team's.
 * Gives why it was not kept, if so.
 */
export async function offerToken(token: string, name?: string): Promise<string | undefined> {
  const { prefix, doc = name } = claimsOf(token);
  if (prefix === undefined && name !== undefined && doc !== name) return `That token is for another document, ${doc}.`;
  const key = prefix === undefined && doc !== undefined ? `token:${doc}` : TEAM_TOKEN;
  const present = recall(key);
  if (token === present) return undefined;
  const [offered, held] = await Promise.all([trueRank(token), trueRank(present)]);
  if (offered < held) {
    const fault = offered === Rank.nothing ? "has expired or is not valid" : "allows less";
    return `That link ${fault}, so you keep the access that you had.`;
  }
  if (name !== undefined) {
    const couldNotWrite = isReader(name) || (present !== undefined && held < Rank.write);
    if (couldNotWrite) noteRefusedEdits(name, true);
    if (offered >= Rank.write) noteReader(name, false);
  }
  remember(key, token);
  tokensTaken.value++;
  return undefined;
}

/** The token in a link, or else the text itself. */
export function tokenIn(text: string): string {
  return decodeURIComponent(/[?&#]token=([^&#\s]+)/.exec(text)?.[1] ?? text.trim());
}
