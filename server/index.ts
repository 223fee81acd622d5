export type { Access, Authorization, Authorize, RelayLimits, RelayOptions } from "./options.js";
export { type Relay, startRelay } from "./relay.js";
export { createToken, type TokenOptions } from "./tokens.js";
