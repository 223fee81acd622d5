// A document in a worker, and the answers that can be had from it. It is folded only for those that need geometry.
import * as Y from "yjs";
import { refuse } from "../../core/base/errors.js";
import { openReplica } from "../../core/complex/port.js";
import { exportFile, type ExportFormat } from "../../core/formats/index.js";
import type { EditableGeoComplex } from "../../core/index.js";
import { createLogDocument } from "../../core/replica/yjs/document.js";
import { withTrailer } from "../../core/replica/yjs/file.js";
import { firstDimension } from "../../core/replica/yjs/guard.js";
import { applyAll } from "../../store/rooms/apply.js";
import { Ledger } from "../../store/rooms/ledger.js";
import { documentFacts } from "../documents/facts.js";
import { inPieces, type Question, type Result } from "./jobs.js";
import { titleOf } from "./title.js";

const asJson = (value: unknown): Result => ({ pieces: inPieces(Buffer.from(JSON.stringify(value))) });

export class StoredDocument {
  private readonly doc = createLogDocument();
  private readonly ledger = new Ledger();
  private folded?: EditableGeoComplex;

  constructor(records: Uint8Array[]) {
    applyAll(this.doc, records);
    this.ledger.read(records, this.doc);
  }

  title(): string | undefined {
    return titleOf(this.doc);
  }

  async answer(question: Question): Promise<Result> {
    if (question.type === "info") return asJson(documentFacts(this.complex));
    if (question.type === "history") {
      return asJson({ history: this.complex.history(), conflicts: this.complex.conflicts() });
    }
    const { format, at, writing } = question;
    if (format === "geoc") {
      const whole = (): Uint8Array => withTrailer(Y.encodeStateAsUpdate(this.doc));
      return { pieces: inPieces(at === undefined ? whole() : this.complex.fork({ at }).save()) };
    }
    const complex = at === undefined ? this.complex : this.complex.at(at);
    const warnings: string[] = [];
    const onWarning = (message: string): void => void warnings.push(message);
    const file = await exportFile(complex, format as ExportFormat, { ...writing, onWarning });
    return { pieces: inPieces(file), warnings };
  }

  private get complex(): EditableGeoComplex {
    if (this.folded) return this.folded;
    if (!firstDimension(this.doc)) refuse("damaged-data", "The document holds no edits that this relay can read.");
    const { complex, port } = openReplica({ doc: this.doc });
    // An answer without the edits that this relay cannot read would look like the whole.
    if (complex.readOnly) refuse("newer-version", "The document has edits from a newer geocomplex. Upgrade the relay.");
    port.useSenders(this.ledger.senders);
    return (this.folded = complex);
  }
}
