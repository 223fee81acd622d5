import { boxAround, type BoxSearch, indexBoxes, turn } from "./boxes.js";
import type { Body } from "./chambers.js";
import { indexOf } from "./level.js";
import type { Shell, Surface, Triple } from "./surface.js";

export interface Container<B> {
  body: B;
  chamber: Shell;
}

/**
 * For each body that lies wholly in a chamber of another, the smallest such chamber. Bodies that cross are not nested.
 *
 * @param claim Lower claims go before smaller chambers, and `Infinity` rules a container out.
 */
export function findContainers<B extends Body>(
  surface: Surface,
  bodies: B[],
  claim: (inner: B, outer: B) => number,
): Map<B, Container<B>> {
  const containers = new Map<B, Container<B>>();
  if (bodies.length < 2) return containers;
  const rooms = bodies.flatMap((body) => body.chambers.map((shell) => new Room(surface, shell, body)));
  const search = indexBoxes(rooms.length, (k) => rooms[k].box);
  for (const body of bodies) {
    const points = drawnIn(cornersOf(surface, body.outside));
    const [x, y] = points[0];
    const container = search([x, y, x, y])
      .map((k) => rooms[k])
      .filter((room) => room.body !== body && room.shell.volume > -body.outside.volume && room.mayHold(points[0]))
      .map((room) => ({ room, rank: claim(body, room.body) }))
      .filter(({ rank }) => rank < Infinity)
      .sort((a, b) => a.rank - b.rank || a.room.shell.volume - b.room.shell.volume)
      .find(({ room }) => points.every((point) => room.mayHold(point)) && points.every((point) => room.holds(point)));
    if (container) containers.set(body, { body: container.room.body, chamber: container.room.shell });
  }
  return containers;
}

/** Space is sheared so that rays along z are parallel to nothing that people draw. */
function sheared(surface: Surface, vertex: number): Triple {
  const [x, y, z] = surface.position(vertex);
  return [x + 0.3183098861 * z, y + 0.1414213562 * z, z];
}

const cornersOf = (surface: Surface, shell: Shell): Triple[] =>
  surface.cornersOf(shell).map((vertex) => sheared(surface, vertex));

/** A cavity may touch the wall around it, so its corners are tested a little towards its middle. */
function drawnIn(points: Triple[]): Triple[] {
  for (let axis = 0; axis < 3; axis++) {
    const middle = points.reduce((sum, point) => sum + point[axis], 0) / points.length;
    for (const point of points) point[axis] += 1e-6 * (middle - point[axis]);
  }
  return points;
}

class Room<B> {
  readonly box;
  private readonly floor: number;
  private readonly ceiling: number;
  /** Three for each triangle. Sheared once, since a ray can meet the boxes of thousands of slivers. */
  private readonly corners: Triple[] = [];
  private search?: BoxSearch;

  constructor(
    private readonly surface: Surface,
    readonly shell: Shell,
    readonly body: B,
  ) {
    const points = cornersOf(surface, shell);
    this.box = boxAround(points);
    this.floor = points.reduce((least, point) => Math.min(least, point[2]), Infinity);
    this.ceiling = points.reduce((most, point) => Math.max(most, point[2]), -Infinity);
  }

  mayHold([x, y, z]: Triple): boolean {
    const { box } = this;
    return x >= box[0] && y >= box[1] && x <= box[2] && y <= box[3] && z >= this.floor && z <= this.ceiling;
  }

  /** By the number of triangles above the point. */
  holds(point: Triple): boolean {
    this.search ??= this.indexTriangles();
    let inside = false;
    for (const index of this.search([point[0], point[1], point[0], point[1]])) {
      const a = this.corners[3 * index];
      const b = this.corners[3 * index + 1];
      const c = this.corners[3 * index + 2];
      const u = turn(point, b, c);
      const v = turn(point, c, a);
      const w = turn(point, a, b);
      if (isLeft(u, b, c) !== isLeft(v, c, a) || isLeft(v, c, a) !== isLeft(w, a, b)) continue;
      if ((u * (a[2] - point[2]) + v * (b[2] - point[2]) + w * (c[2] - point[2])) / (u + v + w) > 0) inside = !inside;
    }
    return inside;
  }

  private indexTriangles(): BoxSearch {
    const { corners, surface } = this;
    const points = new Map<number, Triple>();
    const at = (vertex: number) => points.get(vertex) ?? points.set(vertex, sheared(surface, vertex)).get(vertex)!;
    for (const face of this.shell.faces)
      surface.eachTriangle(indexOf(face), (a, b, c) => corners.push(at(a), at(b), at(c)));
    return indexBoxes(corners.length / 3, (index) => boxAround(corners.slice(3 * index, 3 * index + 3)));
  }
}

/** A point on a side that two triangles share counts for exactly one of them. */
const isLeft = (turning: number, from: Triple, to: Triple): boolean =>
  (turning || from[1] - to[1] || to[0] - from[0]) > 0;
