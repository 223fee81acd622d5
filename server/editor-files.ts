// The editor's files. They are listed once, and a request only ever picks from that list: it never becomes a path.
import { createHash } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { extname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

export interface EditorFile {
  type: string;
  tag: string;
  plain: Buffer;
  gzipped: Buffer;
}

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".map": "application/json",
  ".webmanifest": "application/manifest+json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".ico": "image/x-icon",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

/** dist/editor, seen from an entry, from a shared chunk, or from this source file. */
export function findEditor(): string | undefined {
  const folders = ["editor", "../editor", "../dist/editor"].map((path) =>
    fileURLToPath(new URL(path, import.meta.url)),
  );
  return folders.find((folder) => existsSync(join(folder, "index.html")));
}

export class EditorFiles {
  private readonly paths = new Map<string, string>();
  private readonly loaded = new Map<string, EditorFile>();

  constructor(folder: string | undefined) {
    if (!folder) return;
    for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      if (entry.isFile()) this.paths.set(encodeURI(`/${relative(folder, path).replaceAll(sep, "/")}`), path);
    }
  }

  async get(urlPath: string): Promise<EditorFile | undefined> {
    const path = this.paths.get(urlPath === "/" ? "/index.html" : urlPath);
    if (!path) return undefined;
    if (!this.loaded.has(path)) {
      const plain = await readFile(path);
      const type = TYPES[extname(path)] ?? "application/octet-stream";
      const tag = `W/"${createHash("sha256").update(plain).digest("base64url")}"`;
      this.loaded.set(path, { type, tag, plain, gzipped: await promisify(gzip)(plain) });
    }
    return this.loaded.get(path);
  }
}
