import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { apiPage } from "../../docs/tools/api.mjs";
import { readPage, ROOT } from "../../docs/tools/markdown.mjs";
import { guidePictures } from "../../docs/tools/pictures.mjs";
import { runModule } from "../../docs/tools/run.mjs";
import { withChecks } from "./stated-values.js";

const pagesIn = (folder, recursive) =>
  readdirSync(join(ROOT, folder), { recursive })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name));

describe.each([...pagesIn("."), ...pagesIn("docs", true), ...pagesIn("examples")])("%s", (path) => {
  const { blocks, links } = readPage(path);

  for (const { code, line } of blocks)
    test.concurrent(`the code at line ${line} runs, and gives the values that it states`, async () => {
      await runModule(withChecks(code, line));
    });

  test("every relative link and image leads somewhere", () => {
    const isBroken = (link) => {
      const [file, anchor] = link.split("#").map(decodeURIComponent);
      const target = file ? join(dirname(path), file) : path;
      if (!existsSync(join(ROOT, target))) return true;
      return Boolean(anchor) && target.endsWith(".md") && !readPage(target).anchors.has(anchor);
    };
    expect(links.filter((link) => !/^[a-z]+:/.test(link)).filter(isBroken)).toEqual([]);
  });
});

describe("stated values", () => {
  test.concurrent.each([
    ["[1 + 1]; // => [3]", "Line 1 gives [2], not [3]"],
    ["console.log({ a: 1 }); // => { a: 2 }: a remark", `Line 1 gives {"a":1}`],
    ["if (false) 1; // => 1", "Never reached: line 1"],
    ["// => 1", "must follow a statement"],
  ])("%s fails", async (code, message) => {
    await expect(async () => runModule(withChecks(code))).rejects.toThrow(message);
  });
});

describe("what `npm run docs` generates is up to date", () => {
  const stored = (path) => readFileSync(join(ROOT, path), "utf8").replaceAll("\r\n", "\n");

  test("the API page, which is also the report of the public types", async () => {
    expect(stored("docs/api.md")).toBe(await apiPage());
  });

  test("the guide's pictures", async () => {
    const pictures = await guidePictures();
    expect(pictures.length).toBe(readPage("docs/guide.md").links.filter((link) => link.endsWith(".svg")).length);
    for (const [path, text] of pictures) expect(stored(path), path).toBe(text);
  });
});
