import { Amendments } from "./amendments.js";
import type { LogEvent } from "./event.js";

/** An event's switch, as it bears on its target. */
export interface Turn {
  by: LogEvent;
  on: boolean;
}

const NO_TURNS: readonly Turn[] = [];

/**
 * Which events are in force. An event is active unless its last switch turned it off and no active event pins it.
 * Events are added in order and retracted in reverse. Pins point backwards, so each change has one outcome.
 */
export class Activity {
  /** The events whose activity has changed since this set was last emptied. They may have changed back. */
  readonly flipped = new Set<LogEvent>();
  /** The events that are undone, but stay in force because they are pinned. */
  readonly lapsed = new Set<LogEvent>();
  /** How many active events have been turned off at some time. */
  revived = 0;
  readonly amendments = new Amendments((event) => this.isActive(event));
  private readonly turns = new Map<LogEvent, Turn[]>();
  private readonly inactive = new Set<LogEvent>();
  /** By position: how many active events pin it. */
  private readonly pinCounts: number[] = [];

  isActive(event: LogEvent): boolean {
    return this.inactive.size === 0 || !this.inactive.has(event);
  }

  isUndone(event: LogEvent): boolean {
    return this.turnsOf(event).at(-1)?.on === false;
  }

  isPinned(event: LogEvent): boolean {
    return this.pinCounts[event.position] > 0;
  }

  turnsOf(event: LogEvent): readonly Turn[] {
    return this.turns.get(event) ?? NO_TURNS;
  }

  /** The events that have been turned off or on, in the order of the log. */
  switched(): LogEvent[] {
    return [...this.turns.keys()].sort((a, b) => a.position - b.position);
  }

  /** The events that have been switched, and are active. */
  switchedBack(): LogEvent[] {
    return this.revived ? [...this.turns.keys()].filter((event) => this.isActive(event)) : [];
  }

  add(event: LogEvent): void {
    while (this.pinCounts.length <= event.position) this.pinCounts.push(0);
    this.pin(event, 1);
    if (event.revisions.length) this.amendments.add(event);
    event.targets.forEach((target, i) => {
      if (!target) return;
      if (!this.turns.has(target)) {
        this.turns.set(target, []);
        this.revived++;
      }
      this.turns.get(target)!.push({ by: event, on: event.switches[i].on });
      this.review([target]);
    });
  }

  /** The event must be the last that was added, so nothing pins or switches it. */
  retract(event: LogEvent): void {
    for (const target of event.targets) {
      if (!target) continue;
      const turns = this.turns.get(target)!;
      turns.pop();
      this.review([target]);
      if (turns.length) continue;
      this.turns.delete(target);
      this.revived--;
    }
    this.pin(event, -1);
    if (event.revisions.length) this.amendments.retract(event);
  }

  private pin(event: LogEvent, change: number): void {
    for (const pinned of event.pins) this.pinCounts[pinned.position] += change;
    if (this.turns.size) this.review([...event.pins]);
  }

  private review(stack: LogEvent[]): void {
    for (let event = stack.pop(); event; event = stack.pop()) {
      const active = !this.isUndone(event) || this.isPinned(event);
      if (active && this.isUndone(event)) this.lapsed.add(event);
      else this.lapsed.delete(event);
      if (active === this.isActive(event)) continue;
      if (active) this.inactive.delete(event);
      else this.inactive.add(event);
      this.flipped.add(event);
      this.revived += active ? 1 : -1;
      for (const pinned of event.pins) {
        this.pinCounts[pinned.position] += active ? 1 : -1;
        stack.push(pinned);
      }
    }
  }
}
