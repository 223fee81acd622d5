// Writes test/golden/data/relay: an embedded store and a backup, as the built relay leaves them.
//   node test/relay/write-golden.mjs
// Released data stands for users' disks and is never written again, so this refuses to replace it.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { openDocument } from "../../dist/client.js";
import { HyperPlane } from "../../dist/index.js";
import { startRelay } from "../../dist/server.js";

const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = pathOf("../golden/data/relay");
const data = join(folder, "store");
mkdirSync(join(folder, ".."), { recursive: true });
mkdirSync(folder);
mkdirSync(join(data, "heads"), { recursive: true }); // the relay would make these private

const expected = {};
async function edit(name, dimension, change) {
  const relay = await startRelay({ port: 0, data });
  const document = await openDocument({ name, dimension, author: "ada", url: `ws://127.0.0.1:${relay.port}` });
  await document.synced();
  await change(document);
  await document.synced();
  const { complex } = document;
  expected[name] = { counts: complex.counts(), entries: complex.history().length, hash: complex.hash() };
  await document.close();
  await relay.close();
}

// Enough commits for a compaction, and some after it.
await edit("plan", 2, async (document) => {
  const room = document.complex.addBox([0, 0], [10, 10]);
  for (let i = 0; i < 520; i++) {
    document.complex.set(room, "n", i);
    await document.synced();
  }
});
// Each start moves LevelDB's journal into a table, so the store ends up with both.
await edit("家/solid", 3, ({ complex }) => {
  complex.addBox([0, 0, 0], [4, 3, 2]);
  complex.cut(new HyperPlane([1, 1, 0], 2));
});

execFileSync(process.execPath, [pathOf("../../dist/cli.js"), "backup", join(folder, "relay.backup"), "--data", data]);
for (const name of readdirSync(join(data, "level"))) if (/^LO(G|CK)/.test(name)) rmSync(join(data, "level", name));
chmodSync(join(folder, "relay.backup"), 0o644);
writeFileSync(join(folder, "expected.json"), `${JSON.stringify(expected, null, 2)}\n`);
writeFileSync(join(folder, ".gitignore"), "!*.log\n");
writeFileSync(join(folder, ".gitattributes"), "* -text\n");
