// The plain way to share a complex: one map entry for each cell. An edit is a list of [id, cell or undefined] writes.

export class MapModel {
  #made = 0;

  constructor(snapshot, prefix) {
    this.prefix = prefix;
    this.cells = new Map(snapshot.cells.map(({ id, ...cell }) => [id, cell]));
    this.users = new Map();
    for (const [id, cell] of this.cells) this.#index(id, cell);
  }

  /** Cuts a convex face. */
  cut(face, normal, offset) {
    const writes = new Map();
    const side = (vertex) => this.cells.get(vertex).position.reduce((sum, x, axis) => sum + x * normal[axis], -offset);
    const make = (cell) => this.#write(writes, `${this.prefix}${this.#made++}`, cell);
    const halves = [[], []];
    const chord = [];
    for (const [edge, sign] of this.cells.get(face).boundary) {
      const [[from], [to]] = this.cells.get(edge).boundary;
      const [a, b] = [side(from), side(to)];
      if (a > 0 === b > 0) {
        halves[Number(a > 0)].push([edge, sign]);
        continue;
      }
      const [p, q] = [from, to].map((vertex) => this.cells.get(vertex).position);
      const middle = make({ dim: 0, position: p.map((x, axis) => x + (a / (a - b)) * (q[axis] - x)) });
      const parts = [
        [from, middle],
        [middle, to],
      ].map(([start, end]) =>
        make({
          dim: 1,
          boundary: [
            [start, -1],
            [end, 1],
          ],
        }),
      );
      halves[Number(a > 0)].push([parts[0], sign]);
      halves[Number(b > 0)].push([parts[1], sign]);
      chord[Number(a > 0 === sign > 0)] = middle;
      for (const user of this.usersOf(edge).filter((other) => other !== face)) {
        const boundary = this.cells
          .get(user)
          .boundary.flatMap((term) => (term[0] === edge ? parts.map((part) => [part, term[1]]) : [term]));
        this.#write(writes, user, { dim: 2, boundary });
      }
      this.#write(writes, edge, undefined);
    }
    const wall = make({
      dim: 1,
      boundary: [
        [chord[0], -1],
        [chord[1], 1],
      ],
    });
    halves.forEach((half, above) => make({ dim: 2, boundary: [...half, [wall, above ? -1 : 1]] }));
    this.#write(writes, face, undefined);
    return [...writes];
  }

  /** Removes a cell, and its facets that nothing else uses. */
  remove(id, writes = new Map()) {
    const { boundary = [] } = this.cells.get(id);
    this.#write(writes, id, undefined);
    for (const [facet] of boundary) if (!this.usersOf(facet).length) this.remove(facet, writes);
    return [...writes];
  }

  move(vertex, position) {
    const writes = new Map();
    this.#write(writes, vertex, { dim: 0, position });
    return [...writes];
  }

  usersOf(id) {
    return [...new Set(this.users.get(id))].filter((user) =>
      this.cells.get(user)?.boundary.some(([facet]) => facet === id),
    );
  }

  #write(writes, id, cell) {
    writes.set(id, cell);
    if (cell) this.cells.set(id, cell);
    else this.cells.delete(id);
    if (cell) this.#index(id, cell);
    return id;
  }

  #index(id, { boundary = [] }) {
    for (const [facet] of boundary) this.users.set(facet, [...(this.users.get(facet) ?? []), id]);
  }
}
