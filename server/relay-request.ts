import { IncomingMessage } from "node:http";

const asksForUpgrade = new WeakSet<IncomingMessage>();

/**
 * A request that counts as an upgrade only if it asks for a WebSocket. Node sets and reads `upgrade` to choose between
 * the server's two events, and would take an offer of HTTP/2, as from `curl --http2` or Java, away from the routes.
 */
export class RelayRequest extends IncomingMessage {
  get upgrade(): boolean {
    return asksForUpgrade.has(this) && /\bwebsocket\b/i.test(this.headers.upgrade ?? "");
  }

  set upgrade(asks: boolean) {
    if (asks) asksForUpgrade.add(this);
    else asksForUpgrade.delete(this);
  }
}
