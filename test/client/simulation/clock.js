// Simulated time. It stands in for the global timers, `Date.now` and `performance.now`, until `restore()`.
import { setImmediate as nextTurn } from "node:timers/promises";

const EPOCH = Date.UTC(2030, 0);

export class Clock {
  now = 0;
  /** The latest first. */
  #timers = [];

  constructor() {
    const clear = (timer) => void (timer && (timer.isCleared = true));
    const replacements = [
      [globalThis, "setTimeout", (run, ms) => this.#add({ run, unref }, ms)],
      [globalThis, "setInterval", (run, ms) => this.#add({ run, unref, period: ms }, ms)],
      [globalThis, "clearTimeout", clear],
      [globalThis, "clearInterval", clear],
      [Date, "now", () => EPOCH + Math.floor(this.now)],
      [performance, "now", () => this.now],
    ];
    const real = replacements.map(([owner, name]) => owner[name]);
    for (const [owner, name, fake] of replacements) owner[name] = fake;
    this.restore = () => replacements.forEach(([owner, name], i) => (owner[name] = real[i]));
  }

  /** Runs the timers that fall due, and after each one whatever it has set going. */
  async pass(ms) {
    const end = this.now + ms;
    await nextTurn();
    while (this.#timers.at(-1)?.due <= end) {
      const timer = this.#timers.pop();
      if (timer.isCleared) continue;
      this.now = timer.due;
      if (timer.period) this.#add(timer, timer.period);
      timer.run();
      await nextTurn();
    }
    this.now = end;
  }

  #add(timer, ms = 0) {
    timer.due = this.now + ms;
    this.#timers.splice(this.#timers.findLastIndex(({ due }) => due > timer.due) + 1, 0, timer);
    return timer;
  }
}

function unref() {
  return this;
}
