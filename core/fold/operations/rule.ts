import type { OperationReader } from "../coding/operation-reader.js";
import type { OperationWriter } from "../coding/operation-writer.js";
import type { Step } from "./step.js";

/**
 * All that there is to one kind of operation. Once released, none of it may change, since stored logs replay through it.
 * An edit that should behave differently gets a new kind of operation, with a new code and the next version.
 */
export interface Rule<Operation> {
  /** The operation's first byte in an event. */
  readonly code: number;
  /** The version of the event format that brought it. An event that holds it has at least this version. */
  readonly version: number;
  /** Whether a later operation can make it give way, by throwing `MustYield`. */
  readonly canYield?: boolean;
  write(out: OperationWriter, operation: Operation): void;
  /** Checks all that `apply` takes for granted about the operation's shape. Throws `Malformed`. */
  read(input: OperationReader): Operation;
  /** Must give a valid complex on any table, and note a clash for whatever it cannot do. */
  apply(step: Step, operation: Operation): void;
}
