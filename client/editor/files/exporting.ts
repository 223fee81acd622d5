import { notify, notifyError } from "../model/notices.js";
import type { Session } from "../model/session.js";
import { shownVersion } from "../model/versions.js";
import { writeToFit } from "./writing.js";

export const EXPORTS = [
  { format: "geoc", label: "With its history" },
  { format: "json", label: "Cells and attributes" },
  { format: "geojson", label: "Map features" },
  { format: "svg", label: "Drawing" },
  { format: "glb", label: "glTF scene" },
  { format: "obj", label: "Wavefront mesh" },
  { format: "stl", label: "Mesh for printing" },
  { format: "ply", label: "Stanford mesh" },
  { format: "off", label: "Polytope" },
] as const;

/** Downloads what is shown, which may be a past version. It needs no network. */
export function exportAs(session: Session, format: (typeof EXPORTS)[number]["format"]): void {
  const isOfPast = format === "geoc" && session.replay.peek() !== undefined;
  const at = isOfPast ? shownVersion(session) : undefined;
  if (isOfPast && !at) return;
  const draft = session.draft.peek();
  const options = { plane: draft?.kind === "cut" ? draft : session.slice.peek(), colorBy: session.colourKey.peek() };
  try {
    const { contents, remarks } =
      format === "geoc"
        ? { contents: (at ? session.complex.fork({ at }) : session.complex).save(), remarks: [] }
        : writeToFit(session.shown.peek(), format, options);
    const href = URL.createObjectURL(new Blob([contents as Uint8Array<ArrayBuffer>]));
    const download = `${session.title.peek()}.${format}`;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    if (remarks.length > 0) notify({ text: `Exported ${download}, with remarks.`, details: remarks });
  } catch (error) {
    notifyError(error);
  }
}
