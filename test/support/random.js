/** A seeded source of numbers in [0, 1), with `int` and `pick`. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const random = () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 0x100000000;
  };
  random.int = (bound) => Math.floor(random() * bound);
  random.pick = (items) => items[random.int(items.length)];
  return random;
}
