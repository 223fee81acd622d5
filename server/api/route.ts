import type { Caller } from "../gate.js";
import type { Reply } from "./replies.js";
import type { ParameterKinds, Parameters } from "./requests.js";

export interface Call extends Caller {
  /** The document in the path. Empty if the route has none. */
  name: string;
  parameters: Parameters;
}

/** One operation of docs/openapi.yaml. */
export interface Route {
  method: "GET" | "PUT" | "POST" | "DELETE";
  /** `{name}` stands for a document's name, percent-encoded. */
  path: string;
  parameters?: ParameterKinds;
  /** For a route of the first release, to which programs may pass spare parameters. */
  isLenient?: boolean;
  handle(call: Call): Promise<Reply>;
}
