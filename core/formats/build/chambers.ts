// Finds the rooms between faces that meet three or more at an edge. Around each such edge the faces are sorted by
// angle, and the two sides that look into one wedge belong to one room:
//
//        b │ c
//     ─────●─────     A side whose back is in the same room is a fin, and cancels. Every edge is then used as often
//        a   a        with one sign as with the other, whatever the angles were.
import { addTo } from "../../base/collections.js";
import { dot, sub } from "../../geometry/vectors.js";
import { Partition } from "../../base/partition.js";
import { indexOf, signOf } from "./level.js";
import type { Patch } from "./patches.js";
import { cross, type Shell, type Slope, type Surface } from "./surface.js";

const TURN = 2 * Math.PI;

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

/** The side of a wing that looks towards greater angles, and the other. */
const ahead = (wing: Wing): number => behind(wing) ^ 1;
const behind = ({ side, edge }: Wing): number => side ^ (edge & 1);

/** @param rims The patches' edges that do not have exactly two faces, each with how many it has. */
export function bodiesOfOpenPatches(surface: Surface, patches: Patch[], rims: Map<number, number>): Body[] {
  if (![...rims.values()].some((count) => count > 2)) return [];
  const rooms = new Partition();
  patches.forEach(({ orientable }, patch) => orientable || rooms.join(2 * patch, 2 * patch + 1));
  const doubtful: { wings: Wing[]; doubt: number }[] = [];
  const slopes = new Map<number, Slope>();
  for (const [edge, wings] of wingsAtRims(surface, patches, rims)) {
    if (onlyTouch(wings)) continue;
    const sorted = wings.length > 2 ? byAngle(surface, edge, wings, slopes) : { wings, doubt: 0 };
    if (sorted.doubt) doubtful.push(sorted);
    else sorted.wings.forEach((wing, k) => rooms.join(ahead(sorted.wings.at(k - 1)!), behind(wing)));
  }
  for (const { wings } of doubtful.sort((a, b) => a.doubt - b.doubt)) joinByRooms(wings, rooms);

  const walls = new Map<number, number[]>();
  const connected = new Partition();
  for (let side = 0; side < 2 * patches.length; side++) {
    const [room, back] = [rooms.find(side), rooms.find(side ^ 1)];
    if (room === back) continue;
    connected.join(room, back);
    for (const face of patches[indexOf(side)].cells) addTo(walls, room, face ^ (side & 1));
  }
  const groups = new Map<number, Shell[]>();
  for (const [room, faces] of walls) addTo(groups, connected.find(room), surface.shell(faces));
  return [...groups.values()]
    .map((shells) => ({
      outside: shells.reduce((least, shell) => (shell.volume < least.volume ? shell : least)),
      chambers: shells.filter((shell) => shell.volume > 0 && !surface.isFilm(shell)),
    }))
    .filter(({ outside, chambers }) => outside.volume < 0 && chambers.length > 0);
}

/**
 * Whether each patch is closed along the edge by itself, as where a body meets itself. Then the edge bounds no room,
 * and its angles would only mislead if the body also runs into itself there.
 */
function onlyTouch(wings: Wing[]): boolean {
  const net = new Map<number, number>();
  for (const wing of wings) net.set(indexOf(wing.side), (net.get(indexOf(wing.side)) ?? 0) + signOf(behind(wing)));
  return [...net.values()].every((count) => count === 0);
}

/** For each edge of the rims, those of its faces that are in the patches. */
function wingsAtRims({ faces }: Surface, patches: Patch[], rims: Map<number, number>): Map<number, Wing[]> {
  const wings = new Map<number, Wing[]>();
  patches.forEach(({ cells }, patch) => {
    for (const signed of cells)
      for (const edge of faces.facetsOf(indexOf(signed)))
        if (rims.has(indexOf(edge)))
          addTo(wings, indexOf(edge), { face: indexOf(signed), edge, side: 2 * patch + (signed & 1) });
  });
  return wings;
}

/** `doubt` is 0 if rounding cannot have changed the order, and otherwise the angle by which it can tilt a face. */
function byAngle(
  surface: Surface,
  edge: number,
  wings: Wing[],
  slopes: Map<number, Slope>,
): { wings: Wing[]; doubt: number } {
  const axis = sub(surface.position(surface.edges.end(2 * edge)), surface.position(surface.edges.start(2 * edge)));
  const across = cross(axis, Math.abs(axis[0]) < Math.abs(axis[1]) ? [1, 0, 0] : [0, 1, 0]);
  const up = cross(axis, across);
  const length = Math.sqrt(dot(axis, axis));
  const placed = wings.map((wing) => {
    if (!slopes.has(wing.face)) slopes.set(wing.face, surface.slope(wing.face));
    const { normal, tilt } = slopes.get(wing.face)!;
    const inward = cross(normal, axis);
    const sign = signOf(wing.edge);
    // Where two bodies touch, their faces lie on each other. Each is moved a little into its own body.
    const nudge = sign * Math.min(tilt, 0.01);
    const angle = Math.atan2((sign * dot(inward, up)) / length, sign * dot(inward, across)) - nudge;
    return { wing, tilt, angle: (angle + TURN) % TURN || 0 };
  });
  placed.sort((a, b) => a.angle - b.angle);
  let doubt = 0;
  placed.forEach(({ angle, tilt }, k) => {
    const previous = placed.at(k - 1)!;
    if (angle - previous.angle + (k ? 0 : TURN) < 3 * (tilt + previous.tilt))
      doubt = Math.max(doubt, tilt, previous.tilt);
  });
  return { wings: placed.map(({ wing }) => wing), doubt };
}

/**
 * A face without area has no angle, and faces on top of each other have the same. There, sides that other edges have
 * put in one room are paired first, then neighbours by angle, then the rest. Any pairing leaves all rooms closed.
 */
function joinByRooms(wings: Wing[], rooms: Partition): void {
  const waiting = new Map<number, number[]>();
  wings.forEach((wing, k) => addTo(waiting, rooms.find(behind(wing)), k));
  const unpaired = [...wings.keys()].filter((k) => waiting.get(rooms.find(ahead(wings[k])))?.pop() === undefined);
  const free = new Set([...waiting.values()].flat().sort((a, b) => a - b));
  const rest = unpaired.filter((k) => {
    const next = (k + 1) % wings.length;
    if (!free.delete(next)) return true;
    rooms.join(ahead(wings[k]), behind(wings[next]));
    return false;
  });
  [...free].forEach((k, at) => rooms.join(ahead(wings[rest[at]]), behind(wings[k])));
}
