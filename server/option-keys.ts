import { toOptions, warnOfIgnored } from "../core/base/options.js";
import { LIMITS, type RelayLimits, type RelayOptions } from "./options.js";

export function checkRelayKeys(options: RelayOptions): void {
  toOptions(
    options,
    ...(["data", "port", "host", "redis", "logLevel"] as const),
    ...(["secret", "authorize", "open", "allowOrigins", "allowHosts"] as const),
    ...(["onChange", "webhook", "webhookSecret"] as const),
    ...(Object.keys(LIMITS) as (keyof RelayLimits)[]),
  );
  const access = 'access is controlled by "secret" or "authorize".';
  const tls = "the relay speaks plain HTTP. Put it behind a TLS proxy.";
  warnOfIgnored("startRelay", options, {
    token: access,
    readOnly: access,
    tls,
    cert: tls,
    hostname: 'the address to listen on goes in "host".',
    server: "the relay makes an HTTP server of its own.",
  });
}
