import { expect, onTestFinished, test, vi } from "vitest";
import { probingFirst } from "../../client/sync/probing.js";

test("while a relay is down, requests take the place of the sockets that Firefox would count", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const fetch = vi.fn(() => Promise.reject(new TypeError("NetworkError")));
  vi.stubGlobal("fetch", fetch);
  onTestFinished(() => (vi.useRealTimers(), vi.unstubAllGlobals()));
  let [sockets, isUp] = [0, false];
  const openSocket = probingFirst((_, events) => {
    sockets++;
    queueMicrotask(() => (isUp ? events.opened() : events.closed(1006, "")));
  });
  const attempt = () =>
    new Promise((resolve) => {
      openSocket("wss://relay.test/app/plan?token=t", { opened: () => resolve(true), closed: () => resolve(false) });
    });

  for (let i = 0; i < 10; i++) expect(await attempt()).toBe(false);
  expect(sockets).toBe(3);
  expect(String(fetch.mock.lastCall[0])).toBe("https://relay.test/app/healthz");

  vi.advanceTimersByTime(71_000);
  await attempt();
  expect(sockets, "a page may be forbidden the requests").toBe(4);

  fetch.mockResolvedValue({ status: 502 });
  expect([await attempt(), sockets]).toEqual([false, 4]);

  isUp = true;
  fetch.mockResolvedValue({ status: 0 });
  expect([await attempt(), sockets]).toEqual([true, 5]);
});
