import { refuse } from "../core/base/errors.js";

/** Calls listeners so that one that throws is reported as uncaught, and stops neither the others nor the caller. */
export class Emitter<Events> {
  readonly #listeners = new Map<keyof Events, Set<(value: never) => void>>();

  constructor(...names: (keyof Events)[]) {
    for (const name of names) this.#listeners.set(name, new Set());
  }

  on<Name extends keyof Events>(name: Name, listener: (value: Events[Name]) => void): () => void {
    const listeners = this.#listeners.get(name) ?? refuse("invalid-argument", `There is no event "${String(name)}".`);
    if (typeof listener !== "function") refuse("invalid-argument", "The listener must be a function.");
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  /** Gives whether anybody was listening. */
  emit<Name extends keyof Events>(name: Name, value: Events[Name]): boolean {
    const listeners = [...(this.#listeners.get(name) ?? [])];
    for (const listener of listeners) {
      try {
        listener(value as never);
      } catch (error) {
        queueMicrotask(() => {
          throw error;
        });
      }
    }
    return listeners.length > 0;
  }
}
