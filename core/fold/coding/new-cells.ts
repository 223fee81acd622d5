// Cells in bulk, and their bytes.
import { isRecord } from "../../base/json.js";
import { MAX_CELLS, MAX_COORDINATE } from "../../base/limits.js";
import { MAX_DIMENSION, type Attributes } from "../../base/types.js";
import { cellOf, signOf, termOf } from "../table/incidence.js";
import type { Name } from "../table/name.js";
import { ensure, unzigzag, zigzag } from "./bytes.js";
import type { OperationReader } from "./operation-reader.js";
import type { OperationWriter } from "./operation-writer.js";

/** New cells, each after its facets. The arrays run in parallel or in step, so that a million cells need no objects. */
export interface NewCells {
  dims: ArrayLike<number>;
  /** By cell; 0 for a vertex. */
  facetCounts: ArrayLike<number>;
  /** The cells' boundaries, one after another. A term's cell is an ordinal in this operation, or `outsideOrdinal(i)`. */
  terms: ArrayLike<number>;
  /** The vertices' positions, one after another. */
  coordinates: ArrayLike<number>;
  outside: readonly Name[];
  attributeSets: readonly Attributes[];
  /** By cell: an index into `attributeSets`, or `NONE`. Empty without sets. */
  attributes: ArrayLike<number>;
}

/** The negative ordinal that stands for `outside[index]`, a facet that was there before. */
export const outsideOrdinal = (index: number): number => ~index;
export const outsideIndex = (ordinal: number): number => ~ordinal;

/** A facet is written as its distance from the one in the same place of the last cell of that dimension. */
const FACET_SLOTS = 4;
const facetSlot = (dim: number, index: number): number => dim * FACET_SLOTS + Math.min(index, FACET_SLOTS - 1);
const newFacetSlots = (): number[] => new Array<number>((MAX_DIMENSION + 1) * FACET_SLOTS).fill(0);

/** Small arrays are far cheaper to make as plain ones. */
const TYPED_FROM = 256;
const integers = (length: number): Int32Array | number[] => (length < TYPED_FROM ? [] : new Int32Array(length));
const NUMBER_BOUND = 0x80000000;

export function writeNewCells(out: OperationWriter, cells: NewCells): void {
  const { dims, facetCounts, terms, attributeSets, attributes } = cells;
  const { bytes } = out;
  out.names(cells.outside);
  out.list(attributeSets, (set) => out.json(set));
  bytes.uint(dims.length);
  for (let i = 0; i < dims.length; i++) bytes.uint(facetCounts[i] * 16 + dims[i]);
  out.numbers(cells.coordinates);
  const previous = newFacetSlots();
  for (let i = 0, term = 0; i < dims.length; i++)
    for (let k = 0; k < facetCounts[i]; k++, term++) {
      const slot = facetSlot(dims[i], k);
      bytes.uint(2 * zigzag(cellOf(terms[term]) - previous[slot]) + (signOf(terms[term]) < 0 ? 1 : 0));
      previous[slot] = cellOf(terms[term]);
    }
  if (attributeSets.length) for (let i = 0; i < dims.length; i++) bytes.uint(attributes[i] + 1);
}

export function readNewCells(input: OperationReader): NewCells {
  const { bytes, dimension } = input;
  const outside = input.names();
  const attributeSets = bytes.list(() => {
    const set = input.json();
    ensure(isRecord(set), "attributes are no object");
    return set as Attributes;
  });
  const count = bytes.below(Math.min(bytes.remaining, MAX_CELLS + 1));
  const [dims, facetCounts] = [integers(count), integers(count)];
  let [termCount, coordinateCount] = [0, 0];
  for (let i = 0; i < count; i++) {
    const head = bytes.below(NUMBER_BOUND);
    const dim = (dims[i] = head & 15);
    termCount += facetCounts[i] = head >> 4;
    ensure(dim <= dimension && (dim === 0) === head < 16, "a cell has an impossible dimension");
    if (dim === 0) coordinateCount += dimension;
  }
  ensure(termCount + coordinateCount <= bytes.remaining, "it ends too soon");
  const coordinates = coordinateCount < TYPED_FROM ? [] : new Float64Array(coordinateCount);
  for (let i = 0; i < coordinateCount; i++) coordinates[i] = bytes.number(MAX_COORDINATE);
  const terms = integers(termCount);
  const previous = newFacetSlots();
  for (let i = 0, term = 0; i < count; i++)
    for (let k = 0; k < facetCounts[i]; k++) {
      const code = bytes.below(NUMBER_BOUND);
      const facet = (previous[facetSlot(dims[i], k)] += unzigzag(code >> 1));
      ensure(facet < i && -facet <= outside.length, "a cell has a wrong facet");
      const facetDim = facet < 0 ? outside[outsideIndex(facet)].dim : dims[facet];
      ensure(facetDim === dims[i] - 1, "a cell has a wrong facet");
      terms[term++] = termOf(facet, code & 1 ? -1 : 1);
    }
  const attributes = integers(attributeSets.length && count);
  if (attributeSets.length) for (let i = 0; i < count; i++) attributes[i] = bytes.below(attributeSets.length + 1) - 1;
  return { dims, facetCounts, terms, coordinates, outside, attributeSets, attributes };
}
