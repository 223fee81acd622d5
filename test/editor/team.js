// A browser and a relay for a file of tests, and the steps that many of them begin with.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { startRelay } from "../../dist/server.js";
import { launchBrowser } from "../support/browser.js";
import { User } from "./user.js";

export const eventually = (read) => expect.poll(read, { timeout: 30_000 });

/** Call it inside `describe`. Each test ends with a check that no page has had an error. */
export function useEditor(chromium, relayOptions = {}) {
  let browser, data;
  let users = [];
  const editor = {
    relay: undefined,
    origin: () => `http://127.0.0.1:${editor.relay.port}`,
    /** A user on a device of their own. Without a name, one who has never been here. */
    async arrive(name, address, options) {
      const user = await User.arrive(browser, editor.origin(), name, options);
      users.push(user);
      await user.visit(address);
      return user;
    },
    /** Another tab on the user's device. */
    async secondTab(user) {
      const tab = new User(await user.page.context().newPage(), user.origin);
      users.push(tab);
      await tab.visit(user.page.url());
      return tab;
    },
  };
  beforeAll(async () => {
    data = mkdtempSync(join(tmpdir(), "geocomplex-editor-"));
    browser = await launchBrowser(chromium);
    editor.relay = await startRelay({ port: 0, data, logLevel: "silent", ...relayOptions });
  });
  afterEach(async () => {
    const problems = users.flatMap((user) => user.problems);
    await Promise.all(users.map((user) => user.page.context().close()));
    users = [];
    expect(problems).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await editor.relay?.close();
    rmSync(data, { recursive: true, force: true });
  });
  return editor;
}

/** The counts of the inspector, whichever tab of the panel was open. */
export async function expectCounts(user, counts) {
  await user.press("Inspect");
  await eventually(() => user.counts()).toEqual(counts);
}

/** Draws a room around the centre of the view. */
export async function drawRoom(user) {
  await user.press("Box");
  await user.drag([-150, -110], [150, 110]);
  await expectCounts(user, [4, 4, 1]);
}

export async function cutAlong(user, from, to) {
  await user.press("Cut");
  await user.drag(from, to);
}

export async function linkFrom(user, choose) {
  await user.press("Share");
  await choose?.();
  const link = await user.page.getByLabel("Link to this document").inputValue();
  await user.press("Close");
  return link;
}

export const synced = (user) => eventually(() => user.status()).toBe("Synced");
