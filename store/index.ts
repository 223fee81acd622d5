export * from "./browser.js";
export { directoryStore } from "./device/directory.js";
