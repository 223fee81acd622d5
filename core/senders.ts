// Who sent which items of a log, as a relay has seen it. An event's own byline is only what its writer claims.

/** The items of one Yjs client from one clock up to, excluding, another came from this user. */
export interface Credit {
  /** Empty for a sender whose token named nobody. */
  user: string;
  client: number;
  from: number;
  to: number;
}

export class Senders {
  /** For each client, in the order of their clocks, and never overlapping. */
  readonly #credits = new Map<number, Credit[]>();

  /** The first sender of an item keeps it. Gives the stretches that had none. */
  add({ user, client, from, to }: Credit): Credit[] {
    const credits = this.#credits.get(client) ?? [];
    this.#credits.set(client, credits);
    const added: Credit[] = [];
    for (let clock = from; clock < to;) {
      const index = firstEndingAfter(credits, clock);
      const [before, next] = [credits[index - 1], credits[index]];
      if (next && next.from <= clock) {
        clock = next.to;
        continue;
      }
      const gap = { user, client, from: clock, to: Math.min(to, next?.from ?? to) };
      if (before?.user === user && before.to === clock) before.to = gap.to;
      else credits.splice(index, 0, { ...gap });
      added.push(gap);
      clock = gap.to;
    }
    return added;
  }

  userOf({ client, clock }: { client: number; clock: number }): string | undefined {
    const credits = this.#credits.get(client) ?? [];
    const credit = credits[firstEndingAfter(credits, clock)];
    return credit && credit.from <= clock && credit.user ? credit.user : undefined;
  }

  all(): Credit[] {
    return [...this.#credits.values()].flat();
  }

  clear(): void {
    this.#credits.clear();
  }
}

function firstEndingAfter(credits: Credit[], clock: number): number {
  let [low, high] = [0, credits.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (credits[middle].to > clock) high = middle;
    else low = middle + 1;
  }
  return low;
}
