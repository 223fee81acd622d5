// Makes allocations of typed arrays fail, as they do when memory runs short.

/** What the complex and its caches are kept in. */
const TABLES = ["Int32Array", "Float64Array"];

export class Allocations {
  #spared = 0;
  #isBytesAtRisk = false;

  /** `fails` is asked at every allocation, until `restore()`. */
  constructor(fails) {
    const names = [...TABLES, "Uint8Array"];
    const real = names.map((name) => globalThis[name]);
    names.forEach((name, i) => {
      const construct = (Real, args) => {
        const isView = args[0] instanceof ArrayBuffer;
        const isAtRisk = !isView && !this.#spared && (this.#isBytesAtRisk || TABLES.includes(name));
        if (isAtRisk && fails()) throw new RangeError("Array buffer allocation failed");
        return new Real(...args);
      };
      globalThis[name] = new Proxy(real[i], { construct });
    });
    this.restore = () => names.forEach((name, i) => (globalThis[name] = real[i]));
  }

  /** For the test's own work. */
  spare(run) {
    this.#spared++;
    try {
      return run();
    } finally {
      this.#spared--;
    }
  }

  /** For work whose buffers can be of any size: making an edit, or taking in a message. Bytes may then fail too. */
  withBytes(run) {
    this.#isBytesAtRisk = true;
    try {
      return run();
    } finally {
      this.#isBytesAtRisk = false;
    }
  }
}
