// Every combination of a few cases. One log can take a branch without its result depending on it; in these it does.
import { forge } from "./edits.js";
import { baseOf, forksOf, merged } from "./histories.js";
import { SHAPES } from "./shapes.js";

/** For each shape, planes that graze its corners or run along its walls: the normal, then the offset. */
const GRAZING = {
  comb: ["0 1 0 2", "0 1 0 4", "1 0 0 2", "1 -1 0 0", "1 1 0 4"],
  yards: ["1 0 0 4", "1 0 0 2", "0 1 0 2", "0 1 0 4"],
  cavity: ["1 0 0 2", "1 1 0 4", "1 1 1 6"],
  diamond: ["1 0 0 2", "1 1 0 6"],
};

function grazingCuts(release) {
  const { HyperPlane } = release;
  const cutOnce = (shape, plane, sign) => {
    const complex = baseOf(release, 3);
    SHAPES[shape](complex, release);
    const [x, y, z, offset] = plane.split(" ").map((number) => sign * number);
    complex.cut(new HyperPlane([x, y, z], offset));
    // What the first cut only touched shows in how the second one parts it.
    complex.cut(new HyperPlane([0, 0, 1], shape === "diamond" ? 4 : 2));
    return { name: `${shape} grazed by ${sign} × (${plane})`, complex };
  };
  return Object.entries(GRAZING).flatMap(([shape, planes]) =>
    planes.flatMap((plane) => [1, -1].map((sign) => cutOnce(shape, plane, sign))),
  );
}

/** A join keeps the attributes that are equal, so its result shows the comparison of every pair of values. */
function comparedValues(release) {
  const values = [0, "", null, [], {}, [1], { 0: 1 }, [[1]], [[2]], { a: 1 }, { a: 1, b: 2 }, { b: 2, a: 1 }];
  const complex = baseOf(release, 1);
  const rooms = [0, 1].map((x) => complex.addBox([x], [x + 1]));
  complex.transact("Set all", () => {
    for (const i of values.keys())
      for (const j of values.keys())
        rooms.forEach((room, side) => complex.set(room, `${i} ${j}`, values[side ? j : i]));
  });
  complex.join(rooms);
  return { name: "a join of cells with every pair of values", complex };
}

/** Two people each join some of three rooms in a row. */
function rivalJoins(release) {
  const choices = ["01", "12", "012"];
  const play = (...picks) => {
    const complex = baseOf(release, 2);
    const rooms = SHAPES.rooms(complex);
    const forks = forksOf(complex);
    picks.forEach((pick, i) => forks[i].join([...pick].map((digit) => rooms[digit])));
    return { name: `concurrent joins of the rooms ${picks.join(" and ")}`, complex: merged(complex, forks) };
  };
  return choices.flatMap((first) => choices.map((second) => play(first, second)));
}

/** On each of two welded vertices, a key may never have been set, have a value, or have been deleted. */
function inheritedValues(release) {
  const complex = baseOf(release, 1);
  const vertices = [0, 1].map((x) => complex.addVertex([x]));
  const states = { unset: [], set: [1], deleted: [1, undefined] };
  for (const ours of Object.keys(states))
    for (const theirs of Object.keys(states))
      [ours, theirs].forEach((state, side) => {
        for (const value of states[state]) complex.set(vertices[side], `${ours} ${theirs}`, value && value + side);
      });
  const [kept, dropped] = vertices.map((id) => [release.parseName(id)]);
  forge(complex, { kind: "weld", kept, dropped });
  return { name: "a weld of vertices with every pair of states of a key", complex };
}

/** Welds of two pairs out of three vertices, so that the pairs share one in every way. */
function chainedWelds(release) {
  const complex = baseOf(release, 1);
  ["01 02", "01 12", "01 21", "01 20", "01 10", "01 01"].forEach((pairs, row) => {
    const vertices = [0, 1, 2].map((x) => release.parseName(complex.addVertex([3 * row + x])));
    const [kept, dropped] = [0, 1].map((side) => pairs.split(" ").map((pair) => vertices[pair[side]]));
    forge(complex, { kind: "weld", kept, dropped });
  });
  return { name: "welds whose pairs share a vertex", complex };
}

export const sweeps = (release) =>
  [grazingCuts, comparedValues, rivalJoins, inheritedValues, chainedWelds].flatMap((sweep) => sweep(release));
