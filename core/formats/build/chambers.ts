// Finds the rooms between faces that meet three or more at an edge. Around each such edge the faces are sorted by
// angle, and the two sides that look into one wedge belong to one room:
//
//        b │ c
//     ─────●─────     A side whose back is in the same room is a fin, and cancels. Every edge is then used as often
//        a   a        with one sign as with the other, whatever the angles were.
import { dot, sub } from "../../geometry/vectors.js";
import { append, Partition } from "../groups.js";
import { indexOf, signOf } from "./level.js";
import type { Patch } from "./patches.js";
import { cross, type Shell, type Surface, type Triple } from "./surface.js";

/** Faces that hang together: the shell that is seen from outside, which has a negative volume, and the rooms in it. */
export interface Body {
  outside: Shell;
  chambers: Shell[];
}

/** A face at an edge: the edge as the face uses it, and the side of the face's patch that is signed like the face. */
interface Wing {
  face: number;
  edge: number;
  side: number;
}

export function bodiesOfOpenPatches(surface: Surface, patches: Patch[]): Body[] {
  const uses = new Int32Array(surface.edges.count);
  for (const edge of surface.faces.facets) uses[indexOf(edge)]++;
  if (!uses.some((count) => count > 2)) return [];
  const normals = new Map<number, Triple>();
  const rooms = new Partition(2 * patches.length);
  patches.forEach(({ orientable }, patch) => orientable || rooms.unite(2 * patch, 2 * patch + 1));
  for (const [edge, wings] of wingsAtRims(surface, patches, uses)) {
    const sorted = wings.length > 2 ? byAngle(surface, edge, wings, normals) : wings;
    sorted.forEach((wing, k) => {
      const next = sorted[(k + 1) % sorted.length];
      rooms.unite(wing.side ^ (wing.edge & 1) ^ 1, next.side ^ (next.edge & 1));
    });
  }

  const walls = new Map<number, number[]>();
  const connected = new Partition(2 * patches.length);
  for (let side = 0; side < 2 * patches.length; side++) {
    const [room, behind] = [rooms.root(side), rooms.root(side ^ 1)];
    if (room === behind) continue;
    connected.unite(room, behind);
    for (const face of patches[indexOf(side)].cells) append(walls, room, face ^ (side & 1));
  }
  const groups = new Map<number, Shell[]>();
  for (const [room, faces] of walls) append(groups, connected.root(room), surface.shell(faces));
  return [...groups.values()]
    .map((shells) => ({
      outside: shells.reduce((least, shell) => (shell.volume < least.volume ? shell : least)),
      chambers: shells.filter((shell) => shell.volume > 0),
    }))
    .filter(({ outside, chambers }) => outside.volume < 0 && chambers.length > 0);
}

/** The edges that do not have exactly two faces, with those of their faces that are in the patches. */
function wingsAtRims({ faces }: Surface, patches: Patch[], uses: Int32Array): Map<number, Wing[]> {
  const wings = new Map<number, Wing[]>();
  patches.forEach(({ cells }, patch) => {
    for (const signed of cells)
      for (const edge of faces.facetsOf(indexOf(signed)))
        if (uses[indexOf(edge)] !== 2)
          append(wings, indexOf(edge), { face: indexOf(signed), edge, side: 2 * patch + (signed & 1) });
  });
  return wings;
}

function byAngle(surface: Surface, edge: number, wings: Wing[], normals: Map<number, Triple>): Wing[] {
  const axis = sub(surface.position(surface.edges.end(2 * edge)), surface.position(surface.edges.start(2 * edge)));
  const across = cross(axis, Math.abs(axis[0]) < Math.abs(axis[1]) ? [1, 0, 0] : [0, 1, 0]);
  const up = cross(axis, across);
  const length = Math.sqrt(dot(axis, axis));
  const angleOf = ({ face, edge }: Wing) => {
    if (!normals.has(face)) normals.set(face, surface.normal(face));
    const inward = cross(normals.get(face)!, axis);
    const sign = signOf(edge);
    // Where two bodies touch, their faces lie on each other. Each is moved a little into its own body.
    const angle = Math.atan2((sign * dot(inward, up)) / length, sign * dot(inward, across)) - sign * 1e-6;
    return (angle + 2 * Math.PI) % (2 * Math.PI) || 0;
  };
  return wings
    .map((wing) => ({ wing, angle: angleOf(wing) }))
    .sort((a, b) => a.angle - b.angle)
    .map(({ wing }) => wing);
}
