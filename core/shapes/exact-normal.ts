// The normal of a hyperplane through points with whole coordinates, without rounding.

/** A vector at right angles to `dimension - 1` edges: its components are the signed minors of their matrix. */
export function exactNormal(edges: readonly (readonly bigint[])[], dimension: number): bigint[] {
  if (dimension === 3) {
    const [a, b] = edges;
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  }
  // A set of k columns, as bits, leads to the determinant of the first k edges in those columns.
  let minors = new Map([[0, 1n]]);
  for (const edge of edges) {
    const wider = new Map<number, bigint>();
    for (const [columns, minor] of minors) {
      let signed = minor;
      for (let column = dimension - 1; column >= 0; column--) {
        const bit = 1 << column;
        if (columns & bit) signed = -signed;
        else if (edge[column]) wider.set(columns | bit, (wider.get(columns | bit) ?? 0n) + signed * edge[column]);
      }
    }
    minors = wider;
  }
  const all = (1 << dimension) - 1;
  return Array.from({ length: dimension }, (_, axis) => {
    const minor = minors.get(all ^ (1 << axis)) ?? 0n;
    return axis % 2 ? -minor : minor;
  });
}
