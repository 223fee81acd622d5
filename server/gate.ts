// Who may reach the relay, and who may open which document.
import type { IncomingMessage } from "node:http";
import { isIPv4 } from "node:net";
import type { Logger } from "pino";
import { messageOf, refuse } from "../core/base/errors.js";
import { CloseCode, documentName } from "../core/protocol.js";
import { type Authorization, DEFAULT_HOST, type RelayOptions } from "./options.js";
import { Refusal } from "./refusal.js";
import { type Grant, keyOf, verifyToken } from "./tokens.js";

const isLoopback = (host: string): boolean =>
  /^(localhost|.+\.localhost|::1|\[::1\])$/i.test(host) || (isIPv4(host) && host.startsWith("127."));

const parseUrl = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** Unlike `URL.origin`, this also tells apart the origins of apps and extensions, whose schemes are their own. */
const originOf = (url: URL): string => `${url.protocol}//${url.host}`;

export class Gate {
  /** Whether every connection has to prove its access. */
  readonly isGuarded: boolean;
  private readonly key?: Uint8Array;
  private readonly origins: string[];
  private readonly hosts: string[];

  constructor(
    private readonly options: RelayOptions,
    private readonly log: Logger,
  ) {
    const { host = DEFAULT_HOST, secret, authorize, open, allowOrigins = [], allowHosts = [] } = options;
    if (secret !== undefined) this.key = keyOf(secret);
    this.isGuarded = Boolean(this.key ?? authorize);
    if (open && this.isGuarded) refuse("invalid-argument", "A relay is either open or has access control, not both.");
    if (!open && !this.isGuarded && !isLoopback(host)) {
      const advice = "Set a secret (GEOCOMPLEX_SECRET), or allow that with --open.";
      refuse("denied", `On ${host || "every address"}, anyone could read and write every document. ${advice}`);
    }
    this.origins = allowOrigins.map((text) => {
      const url = parseUrl(text);
      if (url?.host) return originOf(url);
      return text === "*" ? text : refuse("invalid-argument", `"${text}" is not an origin like https://example.com.`);
    });
    this.hosts = allowHosts.map((text) => {
      const url = text.includes("/") ? undefined : parseUrl(`http://${text}`);
      return url?.hostname ?? refuse("invalid-argument", `"${text}" is not a host name.`);
    });
  }

  /** A page elsewhere can point its own name at this machine; then only the Host header gives it away. */
  objectionToHost({ headers }: IncomingMessage): string | undefined {
    if (this.isGuarded || this.options.open) return undefined;
    const host = parseUrl(`http://${headers.host ?? ""}`)?.hostname ?? "";
    if (isLoopback(host) || this.hosts.includes(host)) return undefined;
    return "This relay does not answer under that host name. See --allow-hosts.";
  }

  /** Browsers let any page open a WebSocket anywhere, with the user's cookies. Other programs send no Origin. */
  objectionToOrigin({ headers }: IncomingMessage): string | undefined {
    if (headers.origin === undefined || this.origins.includes("*")) return undefined;
    const origin = parseUrl(headers.origin);
    const own = origin && parseUrl(`${origin.protocol}//${headers.host ?? ""}`);
    if (origin && this.origins.includes(originOf(origin))) return undefined;
    if (origin?.host && own?.host === origin.host) return undefined;
    if (origin && own && isLoopback(origin.hostname) && isLoopback(own.hostname)) return undefined;
    return "Pages of that origin may not use this relay. See --allow-origins.";
  }

  /** Throws a `Refusal` unless the request may open the document that it names. */
  async admit(request: IncomingMessage): Promise<{ name: string; grant: Grant }> {
    const [, path, query] = /^\/?([^?]*)\??(.*)$/s.exec(request.url ?? "") ?? [];
    let name: string;
    try {
      name = documentName(decodeURIComponent(path));
    } catch (error) {
      const reason =
        error instanceof URIError ? "The document's name is not properly percent-encoded." : messageOf(error);
      throw new Refusal(CloseCode.badName, reason);
    }
    const token = new URLSearchParams(query).get("token") || undefined;
    const grant = this.key ? await verifyToken(this.key, name, token) : { readOnly: false, expires: Infinity };
    if (!this.options.authorize) return { name, grant };

    let answer: Authorization;
    try {
      answer = await this.options.authorize({ name, token, request });
    } catch (error) {
      const secrets = [query, token ?? ""].filter(Boolean);
      const text = secrets.reduce((text, secret) => text.replaceAll(secret, "[hidden]"), messageOf(error));
      this.log.error({ document: name, error: text }, "authorize failed");
      throw new Refusal(CloseCode.unavailable, "The relay could not check your access.");
    }
    const { access, expires } = answer && typeof answer === "object" ? answer : { access: answer, expires: undefined };
    if (access !== "write" && access !== "read") {
      throw new Refusal(CloseCode.forbidden, "You have no access to this document.");
    }
    const until = expires === undefined ? Infinity : Number(expires) || 0;
    return { name, grant: { readOnly: grant.readOnly || access === "read", expires: Math.min(grant.expires, until) } };
  }
}
