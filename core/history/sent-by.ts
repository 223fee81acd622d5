// Who sent an event is not in the log, where anyone could write it. A replica that knows says so here.
import type { LogEvent } from "../fold/order/event.js";
import type { Sequencer } from "../fold/order/sequencer.js";

export const senderLookups = new WeakMap<Sequencer, (event: LogEvent) => string | undefined>();
