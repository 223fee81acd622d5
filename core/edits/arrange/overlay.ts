// Makes a tool part of the complex.
import { addTo } from "../../base/collections.js";
import type { Attributes, Json } from "../../base/types.js";
import { Defeated } from "../../fold/arrangement/space.js";
import { ownTangle } from "../../fold/math/tangles.js";
import { cellOf, type Cell } from "../../fold/table/incidence.js";
import { contactsOf, ofDim } from "../../fold/table/walk.js";
import { canonical } from "../../queries/attributes.js";
import type { Shapes } from "../../queries/shapes.js";
import { namesOf, type Draft } from "../draft.js";
import { cellsNear } from "./attempts.js";
import type { Figure } from "./figure.js";
import { fillEnclosed } from "./fill.js";
import { editWithTrial } from "./imprint.js";
import { attachLooseCells } from "./loose.js";
import { Completion } from "./outside.js";
import { recordAdded, recordImprint } from "./record.js";
import type { Trial } from "./trial.js";
import { imprintIn } from "./walls.js";

export interface OverlayOptions {
  /** The cells that may be parted; by default all. The others are left as they are, and nothing is added on top of them. */
  cells?: readonly Cell[];
  /** Whether the spaces that the tool encloses become cells. */
  fill?: boolean;
  /** Whether to add only what is missing, and part nothing but what that has to share. */
  addOnly?: boolean;
}

export interface Overlaid {
  /** The cells that now make up the tool's cells that bound no other. */
  covering: Cell[];
  /** The cells that `fill` has made. */
  filled: Cell[];
}

/** Imprints the tool, adds what lies outside, and gives the tool's attributes to the cells that now make it up. */
export function overlay(
  draft: Draft,
  shapes: Shapes,
  tool: Figure,
  { cells, fill, addOnly }: OverlayOptions = {},
): Overlaid {
  const around = cellsNear(shapes, tool);
  const chosen = cells ? cellsNear(shapes, tool, cells) : around;
  attachLooseCells(draft, shapes, chosen);
  return editWithTrial(draft, cells ? [...around, ...chosen] : around, tool, (trial) => {
    const { figure } = trial;
    const { table } = figure;
    const hosts = new Set(chosen.map((cell) => figure.copyOf(cell)));
    const walls = addOnly ? [] : [...hosts].flatMap((host) => imprintIn(trial, host));
    const { images, added } = new Completion(trial);
    checkAdded(trial, added);

    const isAdded = new Set(added);
    const mayChange = (cell: Cell): boolean => {
      const root = figure.rootOf(cell);
      return !cells || isAdded.has(root) || hosts.has(root) || table.liveCofaces(cell).some(mayChange);
    };
    const imageOf = (cell: Cell): Cell[] =>
      images
        .get(cell)!
        .map(cellOf)
        .filter((each) => (addOnly ? isAdded.has(each) : mayChange(each)));
    const tops = trial.tool.figure.tops();
    const labelled = trial.tool.cells.filter((cell) => trial.tool.figure.attributesOf(cell));
    // The tool's sheets and paths stay even where they part nothing, and so does whatever has attributes to give.
    const kept = [...tops, ...labelled].filter((cell) => trial.tool.table.dim(cell) < table.dimension).flatMap(imageOf);
    const footing = added.flatMap((cell) => [...table.facets(cell), ...contactsOf(table, cell)]);
    const wanted = [...walls, ...kept, ...footing].filter((cell) => !isAdded.has(cell));

    const attributes = new Map<Cell, Attributes>();
    for (const cell of labelled)
      for (const each of imageOf(cell)) attributes.set(each, trial.tool.figure.attributesOf(cell)!);
    const rowOf = recordAdded(draft, figure, added, recordImprint(draft, trial, wanted), (cell) =>
      attributes.get(cell),
    );
    setAll(
      draft,
      [...attributes].flatMap(([cell, set]) => (isAdded.has(cell) ? [] : [[rowOf(cell), set] as const])),
    );

    const covering = [...new Set(tops.flatMap(imageOf).map(rowOf))];
    return { covering, filled: fill ? fillEnclosed(draft, shapes, covering) : [] };
  });
}

/** Where older cells overlap each other, their outlines cross, and so would that of a cell that is fitted around them. */
function checkAdded(trial: Trial, added: readonly Cell[]): void {
  const { table, originals } = trial.figure;
  const { dimension } = table;
  const isOlder = (cell: Cell): boolean => trial.figure.rootOf(cell) < originals.length;
  for (const cell of dimension > 1 ? ofDim(table, added, dimension) : []) {
    const neighbours = table.facets(cell).flatMap((facet) => table.liveCofaces(facet).filter(isOlder));
    if (new Set(neighbours.map((each) => trial.figure.rootOf(each))).size < 2) continue;
    const tangle = ownTangle(table, cell, trial.tolerance / 16);
    if (tangle) throw new Defeated(tangle);
  }
}

/** One operation for each key and value, however many cells get it. */
export function setAll(draft: Draft, entries: readonly (readonly [Cell, Attributes])[]): void {
  const bySet = new Map<Attributes, Cell[]>();
  for (const [cell, attributes] of entries) addTo(bySet, attributes, cell);
  const groups = new Map<string, { key: string; value: Json; cells: Set<Cell> }>();
  for (const [attributes, cells] of bySet)
    for (const [key, value] of Object.entries(attributes)) {
      const text = canonical([key, value])!;
      if (!groups.has(text)) groups.set(text, { key, value, cells: new Set() });
      for (const cell of cells) groups.get(text)!.cells.add(cell);
    }
  for (const { key, value, cells } of groups.values())
    draft.run({ kind: "set", cells: namesOf(draft, [...cells]), key, value });
}
