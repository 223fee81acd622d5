// From a closed chain to the regions inside it. Unlike `separate`, it checks its result, and takes whole maps in its stride.
import { addTo, sortedBy } from "../../base/collections.js";
import type { Vec } from "../math/arithmetic.js";
import { ridgeUses, sum, type RidgeUse, type Sum } from "../math/chains.js";
import { wedgesAt } from "../math/wedges.js";
import { cellOf, haveSameSign, type Cell, type Chain, type Term } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import { BoxIndex, widen, type Box } from "./boxes.js";
import { pointInside, surrounds } from "./probes.js";
import { Defeated, type Space } from "./space.js";

/** Terms of a chain that hang together and close: the outside of a region, or one of its holes. */
interface Shell {
  terms: Term[];
  /** Without the facets that it has on both sides. */
  chain: Chain;
  size: number;
}

type Link = (first: number, second: number) => void;

/** Whether a term's facet runs away from the ridge, rather than towards it. */
const leaves = (chain: Chain, { index, ridge }: RidgeUse): boolean => !haveSameSign(ridge, chain[index]);

/** Pairs the edges at a vertex: each that leaves it with the next that arrives, anticlockwise. */
function pairEdges(space: Space, chain: Chain, uses: readonly RidgeUse[], [x, y]: readonly Vec[], link: Link): void {
  const vertex = cellOf(uses[0].ridge);
  const origin = space.table.position(vertex);
  // Grows with the edge's angle, from 0 to 4.
  const angle = ({ index }: RidgeUse): number => {
    const [a, b] = space.table.facets(cellOf(chain[index]));
    const end = a === vertex ? b : a;
    const [run, rise] = [space.coordinate(end, origin, x), space.coordinate(end, origin, y)];
    const cosine = run / (Math.abs(run) + Math.abs(rise));
    return rise < 0 ? 3 + cosine : 1 - cosine;
  };
  // Of the two sides of one edge, the one that arrives comes first.
  const around = sortedBy(
    [...uses.filter((use) => !leaves(chain, use)), ...uses.filter((use) => leaves(chain, use))],
    angle,
  );
  around.forEach((use, i) => {
    const next = around[(i + 1) % around.length];
    if (leaves(chain, use) === leaves(chain, next)) throw new Defeated(origin);
    if (leaves(chain, use)) link(use.index, next.index);
  });
}

/** Links the terms that meet at a ridge in pairs, so that each pair has a wedge of one region between them. */
function pairAtRidge(space: Space, chain: Chain, uses: readonly RidgeUse[], basis: readonly Vec[], link: Link): void {
  const [leaving, arriving] = [true, false].map((way) =>
    uses.filter((use) => leaves(chain, use) === way).map(({ index }) => index),
  );
  if (leaving.length !== arriving.length) throw new Defeated(space.corner(cellOf(uses[0].ridge)));
  if (leaving.length === 2)
    for (const from of [0, 1])
      for (const to of [0, 1]) {
        // The two sides of one wall face away from each other, which leaves one way to pair four terms.
        if (cellOf(chain[leaving[from]]) !== cellOf(chain[arriving[to]])) continue;
        link(leaving[from], arriving[1 - to]);
        return link(leaving[1 - from], arriving[to]);
      }
  if (basis.length === 2) return pairEdges(space, chain, uses, basis, link);
  for (const { from, to } of wedgesAt(space.blades, chain, uses, space.bladeOf(basis))) link(from, to);
}

/** The terms in groups that hang together. Most ridges have two terms, and need no geometry. */
function groupsOf(space: Space, chain: Chain, basis: readonly Vec[]): Term[][] {
  const { table } = space;
  const parents = chain.map((_, index) => index);
  const rootOf = (index: number): number => {
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  const link: Link = (first, second) => void (parents[rootOf(first)] = rootOf(second));

  const ridges: Cell[] = [];
  const firstUsers: number[] = [];
  const secondUsers: number[] = [];
  const crowded = new Set<Cell>();
  const slots = table.scratch.reset();
  for (let index = 0; index < chain.length; index++)
    for (let at = table.firstFacet(cellOf(chain[index])); at !== NONE; at = table.nextFacet(at)) {
      const ridge = cellOf(table.term(at));
      const slot = slots.get(ridge);
      if (slot === NONE) {
        slots.set(ridge, ridges.push(ridge) - 1);
        firstUsers.push(index);
        secondUsers.push(NONE);
      } else if (secondUsers[slot] === NONE) secondUsers[slot] = index;
      else crowded.add(ridge);
    }
  ridges.forEach((ridge, slot) => {
    if (secondUsers[slot] === NONE) throw new Defeated(space.corner(ridge));
    if (!crowded.has(ridge)) link(firstUsers[slot], secondUsers[slot]);
  });
  if (crowded.size)
    for (const uses of ridgeUses(table, chain, (ridge) => crowded.has(ridge)).values())
      pairAtRidge(space, chain, uses, basis, link);

  const groups = new Map<number, Term[]>();
  chain.forEach((term, index) => addTo(groups, rootOf(index), term));
  return [...groups.values()];
}

export function boxOfChain(space: Space, chain: Chain): Box {
  const box = [...space.box(cellOf(chain[0]))];
  for (const term of chain) widen(box, space.box(cellOf(term)));
  return box;
}

/**
 * The connected regions, of dimension 2 or more, inside a closed chain that is oriented like the basis. The chain may hold a
 * facet once with each sign; where both end up in one region, it is a slit. If the chain `isOpenEnded`, it also faces the
 * space around it all, which is no region.
 */
export function regionsOf(space: Space, chain: Chain, basis: readonly Vec[], isOpenEnded = false): Sum[] {
  const { table } = space;
  const shells = groupsOf(space, chain, basis).map((terms): Shell => {
    const { chain } = sum(table, terms);
    return { terms, chain, size: chain.length && space.size(chain, basis) };
  });
  const outers = shells.filter(({ size }) => size > 0);
  const holes = shells.filter(({ size }) => !(size > 0));
  const contents = new Map(outers.map((outer) => [outer, [outer]]));
  let index: BoxIndex<Shell> | undefined;
  const homeOf = (hole: Shell): Shell | undefined => {
    if (!isOpenEnded && outers.length === 1) return outers[0];
    if (isOpenEnded && holes.length === 1) return undefined;
    const facet = cellOf(hole.terms[0]);
    const probe = pointInside(space, facet);
    index ??= new BoxIndex(outers, (outer) => boxOfChain(space, outer.chain));
    // In a flat that is not the whole space, the probe may lie just off the plane of a box, so the test is by the line across.
    const around = basis.length === table.dimension ? index.near([...probe, ...probe], 0) : outers;
    return sortedBy(around, ({ size }) => size).find(
      (outer) => !outer.terms.some((term) => cellOf(term) === facet) && surrounds(space, outer.chain, probe, basis),
    );
  };
  for (const hole of holes) {
    const home = homeOf(hole);
    if (home) contents.get(home)!.push(hole);
    else if (!isOpenEnded) throw new Defeated(space.corner(cellOf(hole.terms[0])));
  }
  return [...contents.values()].map((parts) => {
    const region = sum(table, parts.length > 1 ? parts.flatMap(({ terms }) => terms) : parts[0].terms);
    const size = parts.reduce((total, part) => total + part.size, 0);
    const repeated = region.chain.find((term, i) => term === region.chain[i - 1]);
    if (!(size > 0) || repeated !== undefined || region.chain.length < 2)
      throw new Defeated(space.corner(cellOf(repeated ?? parts[0].terms[0])));
    return region;
  });
}
