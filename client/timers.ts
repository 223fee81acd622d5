export type Timer = ReturnType<typeof setTimeout>;

/** Lets a Node process end although this timer is set. */
export function inBackground(timer: Timer): Timer {
  timer.unref?.();
  return timer;
}

/** The wait before a retry: it doubles up to a limit, and varies so that clients do not all come back at once. */
export const backoff = (failures: number, longestMs: number): number =>
  Math.min(longestMs, 100 * 2 ** failures) * (0.5 + Math.random() / 2);
