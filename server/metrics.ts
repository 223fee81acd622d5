import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";

let processMetrics: Registry | undefined;

/** One relay's figures. None names a document: they are served without a token. */
export class Metrics {
  private readonly registry = new Registry();
  readonly contentType = this.registry.contentType;

  readonly connections = new Gauge(this.named("connections", "Open connections."));
  readonly documents = new Gauge(this.named("documents", "Documents in memory."));
  readonly updates = new Counter(this.named("updates_total", "Updates stored."));
  readonly storedBytes = new Counter(this.named("stored_bytes_total", "Bytes of updates stored."));
  readonly compactions = new Counter(this.named("compactions_total", "Compactions of a document's records."));
  readonly rollbacks = new Counter(this.named("rollbacks_total", "Times that the store had lost a document's edits."));
  readonly throttled = new Counter(this.named("throttled_total", "Times that a connection was slowed down."));
  readonly droppedPresence = new Counter(this.named("dropped_presence_total", "Presence states over the limits."));
  readonly closes = new Counter({
    ...this.named("closes_total", "Connections that the relay ended or refused, by close code or HTTP status."),
    labelNames: ["code"],
  });
  readonly storageErrors = new Counter({
    ...this.named("storage_errors_total", "Failed reads and writes, by error code."),
    labelNames: ["code"],
  });
  readonly folds = new Counter({
    ...this.named("folds_total", "Jobs for the workers, by outcome: done, or an error code."),
    labelNames: ["outcome"],
  });
  readonly webhooks = new Counter({
    ...this.named("webhooks_total", "Tries to send a batch to the webhook, by outcome: delivered or failed."),
    labelNames: ["outcome"],
  });
  readonly commitSeconds = new Histogram({
    ...this.named("commit_seconds", "Time to make one group of updates durable."),
    buckets: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10],
  });

  async text(): Promise<string> {
    // These collectors cannot be stopped, so all relays of a process share one set.
    if (!processMetrics) collectDefaultMetrics({ register: (processMetrics = new Registry()) });
    return `${await this.registry.metrics()}\n${await processMetrics.metrics()}`;
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `geocomplex_${name}`, help, registers: [this.registry] };
  }
}
