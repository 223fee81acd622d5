// Firefox holds back a WebSocket to a server whose last ones failed, half as long again each time, up to 60 s. It does
// not do that to requests. So while a relay is down we ask with those, and open a socket only once it answers.
import { messageOf } from "../../core/base/errors.js";
import type { Remote, Socket } from "./dialer.js";

/** After this many failures Firefox's delay is still about a second. */
const FREE_FAILURES = 3;
/** By then Firefox has forgotten the failures. A socket is tried anyway, as a page's policy may forbid the requests. */
const FORGOTTEN_MS = 70_000;
const ABNORMAL_CLOSURE = 1006;

async function answers(address: string, signal: AbortSignal): Promise<boolean> {
  const url = new URL("healthz", address.replace(/^ws/, "http"));
  try {
    const { status } = await fetch(url, { method: "HEAD", mode: "no-cors", cache: "no-store", signal });
    // A proxy answers for a relay that is down. From another origin the status is hidden, and reads 0.
    return status < 502;
  } catch {
    return false;
  }
}

/** Opens sockets with `openSocket`, but not to a relay that keeps failing and does not answer a request either. */
export function probingFirst(openSocket: Remote["openSocket"]): Remote["openSocket"] {
  const failures = new Map<string, { count: number; at: number }>();
  return (address, events) => {
    const { host } = new URL(address);
    const givenUp = new AbortController();
    let socket: Socket | undefined;
    let hasOpened = false;
    const open = (): void => {
      socket = openSocket(address, {
        received: events.received,
        opened() {
          hasOpened = true;
          failures.delete(host);
          events.opened();
        },
        closed(code, reason) {
          if (!hasOpened) failures.set(host, { count: (failures.get(host)?.count ?? 0) + 1, at: performance.now() });
          events.closed(code, reason);
        },
      });
    };
    const openIfAnswered = async (): Promise<void> => {
      const isUp = await answers(address, givenUp.signal);
      if (givenUp.signal.aborted) return;
      if (isUp) open();
      else events.closed(ABNORMAL_CLOSURE, "");
    };

    const { count = 0, at = 0 } = failures.get(host) ?? {};
    if (count < FREE_FAILURES || performance.now() - at > FORGOTTEN_MS) open();
    else openIfAnswered().catch((error) => events.closed(ABNORMAL_CLOSURE, messageOf(error)));
    return {
      send: (frame) => socket?.send(frame),
      close() {
        givenUp.abort();
        socket?.close();
      },
    };
  };
}
