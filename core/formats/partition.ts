/** Disjoint sets of the numbers below a size. */
export class Partition {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = Int32Array.from({ length: size }, (_, k) => k);
  }

  root(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) member = parent[member] = parent[parent[member]];
    return member;
  }

  /** Whether they were apart. */
  unite(a: number, b: number): boolean {
    const [first, second] = [this.root(a), this.root(b)];
    this.parent[first] = second;
    return first !== second;
  }
}
