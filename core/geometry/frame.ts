import { type Coords, dot, norm, PARALLEL, reject, unit } from "./vectors.js";

/** The upper half of a double's digits: the product of two halves is exact (Veltkamp). */
function upperHalf(x: number): number {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

/** `start - Σ weights[i] * vectors[i]`, as if worked out with twice the digits (Dekker's product, Knuth's sum). */
function remainder(start: Coords, weights: Coords, vectors: readonly Coords[]): number[] {
  return start.map((sum, axis) => {
    let lost = 0;
    vectors.forEach((vector, i) => {
      const [a, b] = [-weights[i], vector[axis]];
      const [aHigh, bHigh, product] = [upperHalf(a), upperHalf(b), a * b];
      const [aLow, bLow, next] = [a - aHigh, b - bHigh, sum + product];
      const taken = next - sum;
      lost += aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
      lost += sum - (next - taken) + (product - taken);
      sum = next;
    });
    return sum + (lost || 0);
  });
}

/** Independent generators of a vector space, and an orthonormal basis whose first k vectors span the first k of them. */
export class Frame {
  constructor(
    readonly generators: Coords[] = [],
    readonly basis: Coords[] = [],
  ) {}

  /** Adds a generator, unless the sine of its angle to the space is at most `parallel`. Tells whether it did. */
  extend(vector: Coords, parallel = PARALLEL): boolean {
    const length = norm(vector);
    let rest = reject(vector, this.basis);
    if (norm(rest) <= parallel * length) return false;
    // Of a nearly dependent vector, cancellation leaves few good digits. The generators are exact, so start from them.
    if (norm(rest) < length / 16) rest = reject(remainder(vector, this.weights(vector), this.generators), this.basis);
    if (norm(rest) <= parallel * length) return false;
    this.generators.push(vector);
    this.basis.push(unit(rest));
    return true;
  }

  /** The multiples of the generators that add up to the projection of `vector`. */
  weights(vector: Coords): number[] {
    const weights = this.basis.map((axis) => dot(axis, vector));
    for (let i = weights.length - 1; i >= 0; i--) {
      for (let j = i + 1; j < weights.length; j++) weights[i] -= weights[j] * dot(this.basis[i], this.generators[j]);
      weights[i] /= dot(this.basis[i], this.generators[i]);
    }
    return weights;
  }
}
