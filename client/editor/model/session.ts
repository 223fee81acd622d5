import { batch, computed, effect, signal } from "@preact/signals";
import type { CellId, Change, Conflict, EditableGeoComplex, GeoComplex, HistoryCursor } from "../../../core/index.js";
import type { GeoDocument, Peer, Status } from "../../browser.js";
import { cellCount, currentCells, topDimension } from "./cells.js";
import { Colouring } from "./colouring.js";
import { commitDraft, type Draft } from "./drafts.js";
import { closeNotices, closeReports, notify, notifyError } from "./notices.js";
import { colourOfUser, recall, remember, userName } from "./settings.js";
import { describeConflict } from "./text.js";
import { axisVector, type Vec } from "./vectors.js";

export type ToolName = "select" | "area" | "box" | "polygon" | "cut" | "divide" | "extrude";
export type PanelName = "inspect" | "history" | "conflicts";

/** Peers are shown this many of the selected cells, to keep presence messages small. */
const SHARED_CELLS = 200;
/** Above this, doubled walls are looked for only on request: the search reads every cell. */
const SMALL_DOCUMENT = 20_000;

/** An open document, and everything that the user has chosen in it. */
export class Session {
  readonly complex: EditableGeoComplex;
  readonly status = signal<Status>({ connection: "offline", unsaved: 0, unsynced: 0 });
  readonly peers = signal<Peer[]>([]);
  readonly workOffline = signal(false);
  /** Counts changes to the shown complex. Reading it makes a view follow them. */
  readonly revision = signal(0);
  /** Set while the history slider shows the past. */
  readonly replay = signal<HistoryCursor | undefined>(undefined);
  readonly shown = computed((): GeoComplex => this.replay.value?.complex ?? this.complex);
  readonly conflicts = signal<Conflict[]>([]);
  /** Groups of cells in the same place. */
  readonly doubles = signal<CellId[][]>([]);

  readonly tool = signal<ToolName>("select");
  readonly panel = signal<PanelName | undefined>(innerWidth > 900 ? "inspect" : undefined);
  /** The dimension of the cells that a click selects. */
  readonly level = signal(0);
  readonly selection = signal<CellId[]>([]);
  /** Cells that a list points at. */
  readonly spotlight = signal<CellId[]>([]);
  readonly draft = signal<Draft | undefined>(undefined);
  readonly snapping = signal(true);
  /** In 3D: the height of a drawn box, and whether a drawn cut stands upright or runs along the line of sight. */
  readonly boxHeight = signal(3);
  readonly uprightCut = signal(true);

  readonly colourKey = signal<string | undefined>(undefined);
  readonly colouring = computed(() => new Colouring(this.shown.value));
  readonly seeThrough = signal(false);
  /** From 0 to 1. */
  readonly explode = signal(0);
  readonly turning = signal(false);
  readonly turn = signal(0);
  readonly slice = signal<{ normal: Vec; offset: number } | undefined>(undefined);

  private readonly listeners = new Set<(change: Change, recolour: boolean) => void>();
  private readonly stops: (() => void)[];
  private readonly keptDoubles = new Set<string>();
  private reviewTimer?: ReturnType<typeof setTimeout>;

  constructor(readonly document: GeoDocument) {
    const complex = (this.complex = document.complex);
    this.status.value = document.status;
    this.peers.value = document.presence.peers();
    this.workOffline.value = recall(`offline:${document.name}`, "sessionStorage") !== undefined;
    this.level.value = topDimension(complex);
    const keys = this.colouring.value.keys();
    const remembered = recall(`colour:${document.name}`);
    this.colourKey.value =
      remembered === undefined ? this.colouring.value.suggestKey() : keys.find((key) => key === remembered);
    if (complex.dimension > 3) this.startInHigherDimensions();
    this.stops = [
      complex.on("change", (change) => this.onChange(change)),
      document.on("status", (status) => (this.status.value = status)),
      document.on("error", notifyError),
      document.presence.on("change", (peers) => (this.peers.value = peers)),
      effect(() => void (this.panel.value === "conflicts" && closeNotices())),
      effect(() => this.colouring.value.choose(this.colourKey.value)),
      effect(() => {
        complex.authorName = userName.value;
        document.presence.set({ name: userName.value, color: colourOfUser(userName.value) });
      }),
      effect(() => document.presence.set({ selection: this.selection.value.slice(0, SHARED_CELLS) })),
      effect(() => {
        const draft = this.draft.value;
        if (draft?.kind === "cut" && complex.dimension > 3) this.slice.value = draft;
        const drag = draft?.kind === "move" && { cells: draft.cells.slice(0, SHARED_CELLS), vector: [...draft.vector] };
        document.presence.set({ drag: drag || null });
      }),
    ];
    this.review();
  }

  /** Why nothing can be edited now, if that is so. */
  get locked(): string | undefined {
    if (this.replay.value) return "You are looking at the past. Go back to the present to edit.";
    if (this.status.value.readOnly) return "This link lets you look, but not edit.";
    return this.complex.readOnly || undefined;
  }

  /** All doubled cells count as one conflict. */
  get conflictCount(): number {
    return this.conflicts.value.length + Math.min(1, this.doubles.value.length);
  }

  /** Calls `listener` for each change to the shown complex; `recolour` says that the colour scale has moved. */
  onShownChange(listener: (change: Change, recolour: boolean) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Runs an edit. If it is refused, says why and returns false. */
  attempt(edit: (complex: EditableGeoComplex) => unknown, { inPast = false } = {}): boolean {
    closeReports();
    try {
      if (this.locked && !(inPast && this.replay.peek())) throw new Error(this.locked);
      edit(this.complex);
      return true;
    } catch (error) {
      notifyError(error);
      return false;
    }
  }

  commit(draft: Draft): boolean {
    return batch(() => {
      this.draft.value = undefined;
      const done = this.attempt((complex) => commitDraft(complex, draft));
      if (done && draft.kind !== "move") this.selection.value = [];
      return done;
    });
  }

  select(ids: Iterable<CellId>): void {
    const shown = this.shown.peek();
    const cells = currentCells(shown, ids);
    batch(() => {
      this.selection.value = cells;
      if (cells.length > 0) this.level.value = shown.dimOf(cells[0]);
    });
  }

  chooseColourKey(key: string | undefined): void {
    this.colourKey.value = key;
    remember(`colour:${this.document.name}`, key ?? "");
  }

  setWorkOffline(offline: boolean): void {
    this.workOffline.value = offline;
    remember(`offline:${this.document.name}`, offline ? "" : undefined, "sessionStorage");
    if (offline) this.document.disconnect();
    else this.document.connect();
  }

  /** Shows the document after this many history entries, or the present. */
  seek(position: number | undefined): void {
    batch(() => {
      const cursor = this.replay.peek();
      this.draft.value = undefined;
      if (cursor && position !== undefined) return this.announce(cursor.seek(position));
      const fresh = position === undefined ? undefined : this.complex.cursor();
      if (position !== undefined) fresh?.seek(position);
      this.replay.value = fresh;
      this.selection.value = currentCells(this.shown.peek(), this.selection.peek());
      this.revision.value++;
    });
  }

  /** Goes back to the last version before one of these entries that still has the cells. Returns whether there is one. */
  seekCells(cells: CellId[], entries: string[]): boolean {
    const history = this.complex.history();
    for (const entry of entries.toReversed()) {
      const position = history.findIndex(({ id }) => id === entry);
      if (position < 0) continue;
      this.seek(position);
      if (currentCells(this.shown.peek(), cells).length > 0) return true;
    }
    this.seek(undefined);
    return false;
  }

  findDoubles(): void {
    const groups = this.complex.coincident().filter((cells) => !this.keptDoubles.has(cells.join()));
    this.doubles.value = groups;
  }

  /** Stops listing these doubles, for as long as the document is open. */
  keepDoubles(groups: CellId[][]): void {
    for (const cells of groups) this.keptDoubles.add(cells.join());
    this.findDoubles();
  }

  async close(): Promise<void> {
    await this.document.close();
    for (const stop of this.stops) stop();
    clearTimeout(this.reviewTimer);
  }

  private startInHigherDimensions(): void {
    const { complex } = this;
    const [last, bounds] = [complex.dimension - 1, complex.bounds()];
    const small = cellCount(complex) <= SMALL_DOCUMENT;
    this.seeThrough.value = true;
    this.turning.value = small && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    const offset = bounds ? bounds.min[last] * 0.4 + bounds.max[last] * 0.6 : 0.5;
    if (small) this.slice.value = { normal: axisVector(last, complex.dimension), offset };
  }

  private onChange(change: Change): void {
    if (!this.replay.peek()) this.announce(change);
    this.reviewTimer ??= setTimeout(() => this.review(true), 150);
  }

  private announce(change: Change): void {
    const recolour = this.colouring.peek().apply(change);
    for (const listener of this.listeners) listener(change, recolour);
    batch(() => {
      const shown = this.shown.peek();
      if (change.removed.length > 0 || change.replaced.size > 0) {
        if (this.selection.peek().length > 0) this.selection.value = currentCells(shown, this.selection.peek());
        const draft = this.draft.peek();
        if (draft && "cells" in draft && draft.cells) {
          this.draft.value = { ...draft, cells: currentCells(shown, draft.cells) };
        }
      }
      this.revision.value++;
    });
  }

  private review(announceNew = false): void {
    this.reviewTimer = undefined;
    const known = new Set(this.conflicts.peek().map(({ id }) => id));
    this.conflicts.value = this.complex.conflicts();
    if (cellCount(this.complex) <= SMALL_DOCUMENT || this.doubles.peek().length > 0) this.findDoubles();
    const fresh = this.conflicts.peek().find(({ id, kind }) => !known.has(id) && kind !== "waiting");
    if (announceNew && fresh && this.panel.peek() !== "conflicts") {
      notify({
        text: describeConflict(fresh, this.complex.history()),
        action: { label: "Review", run: () => (this.panel.value = "conflicts") },
      });
    }
  }
}
