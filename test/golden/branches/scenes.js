// Histories that are built for one branch each, where random edits do not get there.
import { forge } from "./edits.js";
import { baseOf, forksOf, merged } from "./histories.js";
import { hollow, prism, ring } from "./shapes.js";

const NO_ATTRIBUTES = { attributeSets: [], attributes: [] };

/**
 * An `add` of solids that are bounded by triangles. A triangle is three indices into `points`, in the order that orients it.
 * Triangles share the edges that they have in common, unless a fourth number puts them in a group of their own.
 */
function triangulated(points, ...solids) {
  const cells = points.map(() => ({ dim: 0, terms: [] }));
  const term = (ordinal, negative) => 2 * ordinal + Number(negative);
  const edges = new Map();
  const edge = (a, b, group) => {
    const [from, to] = [Math.min(a, b), Math.max(a, b)];
    const key = `${from} ${to} ${group}`;
    if (!edges.has(key)) edges.set(key, cells.push({ dim: 1, terms: [term(from, true), term(to, false)] }) - 1);
    return term(edges.get(key), a > b);
  };
  const face = ([a, b, c, group]) => {
    const terms = [edge(a, b, group), edge(b, c, group), edge(c, a, group)];
    return term(cells.push({ dim: 2, terms }) - 1, false);
  };
  for (const triangles of solids) cells.push({ dim: 3, terms: triangles.map(face) });
  return {
    kind: "add",
    dims: cells.map(({ dim }) => dim),
    facetCounts: cells.map(({ terms }) => terms.length),
    terms: cells.flatMap(({ terms }) => terms),
    coordinates: points.flat(),
    outside: [],
    ...NO_ATTRIBUTES,
  };
}

const tetrahedron = (a, b, c, d) => [
  [b, c, d],
  [a, d, c],
  [a, b, d],
  [a, c, b],
];

/** Points in space from their coordinates in a row. */
const inSpace = (...numbers) => numbers.flatMap((_, i) => (i % 3 ? [] : [numbers.slice(i, i + 3)]));

export function scenes(release) {
  const { HyperPlane, parseName } = release;
  const names = (ids) => ids.map(parseName);
  const facetsOf = (complex, id) => complex.boundary(id).map(({ cell }) => cell);
  const unit = (complex, axis) =>
    Array(complex.dimension)
      .fill(0)
      .fill(1, axis, axis + 1);
  const cut = (complex, axis, offset) => complex.cut(new HyperPlane(unit(complex, axis), offset));
  const split = (complex, axis, offset, ids = complex.cells().filter((id) => complex.dimOf(id))) =>
    forge(complex, {
      kind: "split",
      normal: unit(complex, axis),
      offset,
      cells: names(ids),
      vertices: [],
      distances: [],
    });
  const path = (face, points, segments) => ({
    kind: "divide",
    face: parseName(face),
    corners: [],
    cornerPositions: [],
    vertices: [],
    points,
    segments,
    anchors: [],
  });
  const faceOn = (edges) => ({
    kind: "add",
    dims: [2],
    facetCounts: [edges.length],
    terms: edges.map((_, i) => ~i << 1),
    coordinates: [],
    outside: names(edges),
    ...NO_ATTRIBUTES,
  });
  /** A square whose lower side is two edges. */
  const brokenSquare = (complex) => {
    const face = complex.addBox([0, 0], [8, 8]);
    const halves = complex.coboundary(complex.addVertex([4, 0])).map(({ cell }) => cell);
    return { face, halves };
  };

  const logs = [];
  const scene = (name, dimension, play, tolerance) => {
    const complex = baseOf(release, dimension, tolerance);
    play(complex);
    logs.push({ name, complex });
  };

  scene("an insert of over a thousand cells, some with attributes", 1, (complex) => {
    const cells = Array.from({ length: 1003 }, (_, i) => ({ id: `${i}`, dim: 0, position: [i] }));
    cells[1].attributes = { use: "post", height: [2.5] };
    const ids = complex.insert({ format: "geocomplex", version: 1, dimension: 1, cells });
    complex.addCell([ids.get("999"), ids.get("1002")]);
  });

  scene("faces on one edge, and on outlines that touch at two corners", 2, (complex) => {
    const faces = [ring(0, 4, 4, 0, 8, 4, 4, 2), ring(0, 4, 4, 6, 8, 4, 4, 8)].map((each) => complex.addPolygon(each));
    const edges = faces.flatMap((face) => facetsOf(complex, face));
    forge(complex, faceOn(edges.slice(0, 1)));
    const sound = faceOn(edges);
    for (const wrong of edges.keys())
      forge(complex, { ...sound, terms: sound.terms.map((term, i) => term ^ (i === wrong)) });
    forge(complex, sound);
  });

  scene("a cut that leaves a cavity in one of two pieces, in 4 dimensions", 4, (complex) => {
    const fork = prism(complex, ring(0, 0, 8, 0, 8, 8, 4, 8, 4, 2, 3, 2, 3, 8, 0, 8));
    hollow(complex, () => [complex.addBox([1, 5, 1, 1], [2, 6, 2, 2])], fork);
    cut(complex, 1, 4);
  });

  scene("a cut of a solid with a flat cavity whose corners are all on its shell", 3, (complex) => {
    const small = inSpace(0, 0, 1, 2, 0, 1, 0, 2, 1, 0, 0, 3, 2, 2, 2);
    const large = inSpace(9, 0, -1, 29, 0, -1, 9, 20, -1, 9, 0, 19);
    const bipyramid = [...tetrahedron(0, 1, 2, 3).slice(1), [1, 2, 4], [2, 3, 4], [3, 1, 4]];
    const cavity = [
      [0, 1, 4, 1],
      [4, 1, 0, 1],
    ];
    forge(complex, triangulated([...small, ...large], [...bipyramid, ...cavity, ...tetrahedron(5, 6, 7, 8)]));
    split(complex, 2, 0);
  });

  scene("a cut whose section would need an edge twice, and a sound solid after it", 3, (complex) => {
    const twisted = inSpace(0, 0, 0, 0, 4, 0, 4, 2, -2, 4, 2, 2, -2, 2, -2, -2, 2, 2);
    const sound = inSpace(9, 0, -1, 13, 0, -1, 9, 4, -1, 9, 0, 3);
    const twins = [...tetrahedron(1, 0, 2, 3), ...tetrahedron(1, 0, 4, 5)];
    forge(complex, triangulated([...twisted, ...sound], twins, tetrahedron(6, 7, 8, 9)));
    split(complex, 2, 0, complex.cells(3));
  });

  scene("a cut along a wall that has a slit", 3, (complex) => {
    prism(complex, ring(0, 0, 8, 0, 8, 4, 4, 4, 4, 8, 0, 8));
    const [wall] = complex.locate([6, 4, 4], { dim: 2 });
    forge(complex, path(wall, inSpace(5, 4, 4, 7, 4, 4), [[0, 1]]));
    cut(complex, 1, 4);
  });

  scene("a weld and a join of faces that have slits", 2, (complex) => {
    const room = complex.addBox([0, 0], [8, 8]);
    const copy = complex.insert(complex.toJSON());
    forge(complex, path(copy.get(room), ring(2, 2, 2, 6), [[0, 1]]));
    const dropped = [...copy.values()].flatMap((id) => complex.resolve(id));
    forge(complex, { kind: "weld", kept: names([...copy.keys()]), dropped: names(dropped) });
    complex.join([room, complex.addBox([8, 0], [9, 8])]);
    cut(complex, 1, 4);
    cut(complex, 0, 2);
  });

  scene(
    "a path whose points would fly off with the corners",
    2,
    (complex) => {
      const speck = complex.addBox([0, 0], [1e-70, 1e-70]);
      const corners = names([complex.vertices(speck)[0], complex.addVertex([1e30, 0])]);
      const divide = path(speck, ring(1e30, 1, 1e30, 2), [[0, 1]]);
      forge(complex, { ...divide, corners, cornerPositions: ring(0, 0, 1e-80, 0) });
      forge(complex, { kind: "restore", cells: [{ ...parseName(speck), dim: 0, sequence: 2, part: 1 }] });
    },
    0,
  );

  scene("a join of edges that close up", 2, (complex) => {
    const ends = ring(0, 0, 1, 0).map((point) => complex.addVertex(point));
    const edge = { ...faceOn(ends), dims: [1], terms: [(~0 << 1) | 1, ~1 << 1] };
    forge(complex, edge, edge);
    forge(complex, { kind: "join", parts: names(complex.cells(1)), walls: names(ends) });
  });

  scene("a cut through the corner that a concurrent join took", 2, (complex) => {
    const { halves } = brokenSquare(complex);
    const [ada, bob] = forksOf(complex);
    ada.join(halves);
    cut(bob, 0, 4);
    merged(complex, [ada, bob]);
  });

  scene("a join that yields to an edit which another then precedes", 2, (complex) => {
    const { face, halves } = brokenSquare(complex);
    const [ada, bob, cy] = forksOf(complex);
    ada.join(halves);
    for (const use of [1, 2, 3]) bob.set(face, "use", use);
    cy.set(halves[0], "use", "door");
    merged(complex, [ada, bob, cy]);
  });

  scene("a joined edge as an anchor, and in the way of a cut that does not list it", 2, (complex) => {
    const { face, halves } = brokenSquare(complex);
    complex.join(halves);
    forge(complex, { kind: "set", cells: [{ ...parseName(face), anchors: names(halves) }], key: "use", value: 1 });
    split(complex, 0, 3, [face]);
  });

  scene("operations that name their own results, or what their own entry joined", 2, (complex) => {
    const { face, halves } = brokenSquare(complex);
    forge(complex, { kind: "remove", cells: [{ ...parseName(face), sequence: 2 }] });
    const join = { kind: "join", parts: names(halves), walls: [] };
    forge(complex, join, { kind: "set", cells: names(halves.slice(1)), key: "use", value: 1 });
  });

  return logs;
}
