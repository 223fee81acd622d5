// Two libraries come with a WebAssembly file each. In Node they find it themselves. In a browser they cannot know where
// a bundler has put it, so it is looked for beside the script, unless the app says otherwise.

/** Gives the address of `sql-wasm-browser.wasm` or `web-ifc.wasm`. */
export type LocateWasm = (fileName: string) => string;

const isNode = (): boolean => typeof globalThis.process?.versions?.node === "string";

export function wasmLocator(own: LocateWasm | undefined): LocateWasm | undefined {
  // Through a variable, because some bundlers take `new URL(name, import.meta.url)` for a pattern of files to copy.
  const script = import.meta.url;
  return own ?? (isNode() ? undefined : (fileName) => new URL(fileName, script).href);
}
