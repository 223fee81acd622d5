export type { DeviceStore } from "./device/device-store.js";
export { indexedDbStore } from "./device/indexed-db.js";
export { memoryStore } from "./device/memory.js";
