import { addTo } from "../../base/collections.js";
import type { Attributes } from "../../base/types.js";
import type { Report } from "../report.js";
import { bodiesOfOpenPatches, type Body } from "./chambers.js";
import type { Faces } from "./faces.js";
import { indexOf, Level } from "./level.js";
import { findContainers } from "./nesting.js";
import { type Patch, PatchFinder } from "./patches.js";
import { reversed, type Shell, type Surface } from "./surface.js";

/** Finds the solids that a mesh bounds, and winds its faces so that they face outward and agree with their neighbours. */
export function findSolids(surface: Surface, report: Report): Level {
  const { edges, faces } = surface;
  const patches = new PatchFinder(faces, edges.count).patchesOf(Array.from({ length: faces.count }, (_, face) => face));
  const bodies = bodiesOfOpenPatches(
    surface,
    patches.filter(({ closed }) => !closed),
  );
  for (const { cells, closed } of patches) {
    const shell = closed ? surface.shell(cells) : undefined;
    if (!shell?.volume) continue;
    const [outside, chamber] = shell.volume > 0 ? [reversed(shell), shell] : [shell, reversed(shell)];
    bodies.push({ outside, chambers: [chamber] });
  }
  const solids = new Level();
  for (const shells of fillChambers(bodies, findContainers(surface, bodies), faces))
    solids.add(shells.flatMap((shell) => shell.faces));
  rewind(faces, patches, solids, report);
  liftNames(faces, solids);
  return solids;
}

/** Each solid as its outer shell and its cavities. From the outside in, matter and void take turns. */
function fillChambers(bodies: Body[], containers: Map<Body, Shell>, faces: Faces): Shell[][] {
  const isTwoSided = (shell: Shell) => shell.faces.every((face) => faces.twoSided.has(indexOf(face)));
  const solids = new Map<Shell, Shell[]>();
  for (const body of bodies.toSorted((a, b) => a.outside.volume - b.outside.volume)) {
    const container = containers.get(body);
    if (container && solids.has(container)) {
      addTo(solids, container, body.outside);
      // A shell listed once for the cavity and once for what fills it is an inlay.
      if (!isTwoSided(body.outside) || isTwoSided(container)) continue;
    }
    const isVoid = voidTest(body, faces);
    for (const chamber of body.chambers) if (!isVoid(chamber)) solids.set(chamber, [chamber]);
  }
  return bodies.flatMap((body) => body.chambers.filter((each) => solids.has(each)).map((each) => solids.get(each)!));
}

/** Where a body's outside is wound consistently, its winding is believed: a chamber that all faces look into is empty. */
function voidTest({ outside, chambers }: Body, faces: Faces): (chamber: Shell) => boolean {
  const facingVoid = outside.faces[0] & 1;
  if (chambers.length < 2 || outside.faces.some((face) => (face & 1) !== facingVoid)) return () => false;
  return (chamber) => chamber.faces.every((face) => (face & 1) === facingVoid && !faces.twoSided.has(indexOf(face)));
}

function rewind(faces: Faces, patches: Patch[], solids: Level, report: Report): void {
  const turns = new Uint8Array(faces.count);
  for (const { cells, orientable } of patches) {
    if (!orientable) continue;
    const majority = 2 * cells.reduce((sum, face) => sum + (face & 1), 0) > cells.length ? 1 : 0;
    for (const face of cells) turns[indexOf(face)] = (face & 1) ^ majority;
  }
  const seen = new Uint8Array(faces.count);
  // A wall between two solids is right either way.
  for (const face of solids.facets) turns[indexOf(face)] = seen[indexOf(face)]++ ? 0 : face & 1;
  solids.facets.forEach((face, k) => (solids.facets[k] = face ^ turns[indexOf(face)]));
  let count = 0;
  turns.forEach((turn, face) => {
    if (turn) faces.turnOver(face);
    count += turn;
  });
  report.tally("Faces turned over, to face outward or to agree with their neighbours", undefined, count);
}

/** An object or group that is all of a solid's faces is that solid, so the name moves there. */
function liftNames(faces: Faces, solids: Level): void {
  const uses = new Uint8Array(faces.count);
  for (const face of solids.facets) uses[indexOf(face)]++;
  for (const key of ["name", "group"]) {
    const original = faces.attributes.slice();
    const stripped = new Map<Attributes, Attributes | undefined>();
    for (let solid = 0; solid < solids.count; solid++) {
      const all = solids.facetsOf(solid).map(indexOf);
      const own = all.filter((face) => uses[face] === 1);
      const value = original[own[0]]?.[key];
      if (value === undefined || own.some((face) => original[face]?.[key] !== value)) continue;
      solids.attributes[solid] = { ...solids.attributes[solid], [key]: value };
      for (const face of all) {
        const attributes = original[face];
        if (attributes?.[key] !== value) continue;
        if (!stripped.has(attributes)) stripped.set(attributes, without(attributes, key));
        faces.attributes[face] = stripped.get(attributes);
      }
    }
  }
}

function without(attributes: Attributes, key: string): Attributes | undefined {
  const rest = Object.entries(attributes).filter(([other]) => other !== key);
  return rest.length ? Object.fromEntries(rest) : undefined;
}
