export type * from "./documents/types.js";
export type {
  Access,
  Authorization,
  Authorize,
  DocumentChange,
  RelayLimits,
  RelayOptions,
  Revoked,
} from "./options.js";
export { type Relay, startRelay } from "./relay.js";
export { createToken, type TokenOptions } from "./tokens.js";
