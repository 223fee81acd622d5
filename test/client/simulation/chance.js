// Puts all randomness under a seed. Yjs binds its source of ids when it is imported, so this must be imported first.
import { seeded } from "../../support/random.js";

const getRandomValues = (array) => (array.forEach((_, i) => (array[i] = Math.random() * 2 ** 32)), array);
Object.defineProperty(crypto, "getRandomValues", { value: getRandomValues });

export const seedEverything = (seed) => (Math.random = seeded(seed));
