// Which pages may use the relay, and under which host names it answers.
import type { IncomingMessage } from "node:http";
import { isIPv4 } from "node:net";
import { refuse } from "../core/base/errors.js";
import type { RelayOptions } from "./options.js";

export const isLoopback = (host: string): boolean =>
  /^(localhost|.+\.localhost|::1|\[::1\])$/i.test(host) || (isIPv4(host) && host.startsWith("127."));

const parseUrl = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** Unlike `URL.origin`, this also tells apart the origins of apps and extensions, whose schemes are their own. */
const originOf = (url: URL): string => `${url.protocol}//${url.host}`;

const hostOf = ({ headers }: IncomingMessage): string => parseUrl(`http://${headers.host ?? ""}`)?.hostname ?? "";

/** Whether the request was made on the relay's own machine, and not passed on by a proxy there. */
export function isLocal(request: IncomingMessage): boolean {
  const peer = request.socket.remoteAddress?.replace(/^::ffff:/, "") ?? "";
  const isForwarded = "forwarded" in request.headers || "x-forwarded-for" in request.headers;
  return isLoopback(peer) && isLoopback(hostOf(request)) && !isForwarded;
}

export class Sites {
  private readonly origins: string[];
  private readonly hosts: string[];

  constructor(
    { allowOrigins = [], allowHosts = [] }: RelayOptions,
    private readonly takesAnyHost: boolean,
  ) {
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
  objectionToHost(request: IncomingMessage): string | undefined {
    if (this.takesAnyHost) return undefined;
    const host = hostOf(request);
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

  /** The CORS headers for a request whose origin is allowed. Cookies count only for an origin that is listed by name. */
  corsHeaders({ headers }: IncomingMessage): Record<string, string> {
    if (headers.origin === undefined) return {};
    const origin = parseUrl(headers.origin);
    const isListed = origin && this.origins.includes(originOf(origin));
    return {
      "Access-Control-Allow-Origin": this.origins.includes("*") && !isListed ? "*" : headers.origin,
      ...(isListed && { "Access-Control-Allow-Credentials": "true" }),
    };
  }
}
