import { addTo } from "../../base/collections.js";
import type { Snapshot, SnapshotCell } from "../../base/types.js";
import { EditableGeoComplex } from "../../complex/editable.js";
import { withPlainIds } from "../exchange/snapshots.js";
import type { Report } from "../report.js";
import { bridgesOver } from "./gaps.js";

/** On an edge that closes a gap, and on a room that holds texts. These are stored formats. */
const [BRIDGE, TEXT] = ["bridge", "text"];

export interface Label {
  text: string;
  at: number[];
}

/** Splits the lines of a plan where they cross, and makes a face of each area that they enclose. */
export function withRooms(plan: Snapshot, gapWidth: number, labels: Label[], report: Report): Snapshot {
  const complex = new EditableGeoComplex({ dimension: 2, tolerance: plan.tolerance });
  const bridges = gapWidth > 0 ? bridgesIn(plan, gapWidth) : [];
  report.tally("Gaps bridged", undefined, bridges.length);
  complex.transact("Fill", () => {
    if (plan.cells.length)
      complex.overlay({ ...plan, cells: plan.cells.concat(bridges.flatMap(cellsOfBridge)) }, { fill: true });
    const texts = new Map<string, string[]>();
    for (const { text, at } of labels) {
      const room = complex.locate(at.slice(0, 2)).find((id) => complex.dimOf(id) === 2);
      if (!room) report.tally("Texts left out because they are in no room");
      else if (text) addTo(texts, room, text);
    }
    for (const [room, lines] of texts) complex.set(room, TEXT, lines.join("\n"));
  });
  if (complex.counts()[2] === 0) report.warn("The lines close no room. Choose more layers, or bridge wider gaps.");
  return withPlainIds(complex.toJSON());
}

function bridgesIn({ cells, tolerance }: Snapshot, width: number): number[][][] {
  const vertices = cells.filter(({ dim }) => dim === 0);
  const numbers = new Map(vertices.map(({ id }, number) => [id, number]));
  const segments = cells
    .filter(({ dim }) => dim === 1)
    .map(({ boundary }) => boundary!.map(([id]) => numbers.get(id)!) as [number, number]);
  return bridgesOver(
    vertices.map(({ position }) => position!),
    segments,
    width,
    tolerance!,
  );
}

const cellsOfBridge = ([from, to]: number[][], k: number): SnapshotCell[] => [
  { id: `from${k}`, dim: 0, position: from },
  { id: `to${k}`, dim: 0, position: to },
  {
    id: `bridge${k}`,
    dim: 1,
    boundary: [
      [`from${k}`, -1],
      [`to${k}`, 1],
    ],
    attributes: { [BRIDGE]: true },
  },
];
