// What the editor asks of its relay over HTTP. Addresses are relative, so that it also works below a path of a proxy.

/** A document in the relay's list. */
export interface RelayDocument {
  name: string;
  title?: string | null;
  dimension?: number;
  modified?: number;
}

/** The relay has answered, and said no. */
export class RelayRefusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const relayUrl = (): string => new URL(".", location.href).href.replace(/^http/, "ws").replace(/\/$/, "");

export async function askRelay<Answer>(path: string, token?: string, init: RequestInit = {}): Promise<Answer> {
  const headers = { ...(token && { Authorization: `Bearer ${token}` }), ...init.headers };
  const response = await fetch(`api/${path}`, { ...init, headers }).catch(() => {
    throw new Error("The relay is out of reach. Try again when you are online.");
  });
  const answer = await response.json().catch(() => undefined);
  if (!response.ok)
    throw new RelayRefusal(response.status, answer?.message ?? `The relay answered ${response.status}.`);
  return answer;
}

export const listOnRelay = (token?: string): Promise<RelayDocument[]> => askRelay("documents", token);

export const deleteOnRelay = (name: string, token?: string): Promise<void> =>
  askRelay(`documents/${encodeURIComponent(name)}`, token, { method: "DELETE" });

export async function viewOnlyToken(name: string, token?: string): Promise<string> {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ name }) };
  return (await askRelay<{ token: string }>("tokens", token, request)).token;
}
