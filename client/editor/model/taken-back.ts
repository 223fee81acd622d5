import type { Change, EditableGeoComplex, HistoryEntry } from "../../../core/index.js";
import { authorOf, plural } from "./text.js";

/** Notices when someone else's revert, or return to a version, takes back this author's edits. */
export class TakenBack {
  private undone = new Set<string>();
  /** The others' entries that have come since the last look. */
  private suspects: HistoryEntry[] = [];

  constructor(private readonly complex: EditableGeoComplex) {}

  note({ entries }: Change): void {
    for (const entry of entries) if (entry.author !== this.complex.author && entry.active) this.suspects.push(entry);
  }

  /** What to tell the author, if anything. It reads the whole history, so it is not asked at every change. */
  look(): string | undefined {
    const undone = this.complex.history({ author: this.complex.author }).filter(({ active }) => !active);
    const taker = this.suspects.findLast(({ label }) => /^(Revert|Return) /.test(label));
    const lost = undone.filter(({ id }) => !this.undone.has(id));
    this.undone = new Set(undone.map(({ id }) => id));
    this.suspects = [];
    if (!taker || lost.length === 0) return undefined;
    const more = lost.length > 1 ? ` and ${plural(lost.length - 1, "more edit")} of yours` : "";
    const remedy = "Revert that in the history to bring your work back.";
    return `${authorOf(taker)} took back your “${lost[0].label}”${more}, with: ${taker.label}. ${remedy}`;
  }
}
