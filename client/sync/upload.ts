import * as Y from "yjs";
import type { Message } from "../../core/protocol.js";
import { endOf, missingBytes, nextPiece, type Clocks } from "../../core/replica/yjs/structs.js";
import { raise } from "../confirmations.js";
import type { Progress } from "../types.js";

const PIECE_BYTES = 256_000;
/** How many pieces may be unconfirmed. It keeps a backlog out of the socket's buffer, and makes progress true. */
const WINDOW_PIECES = 8;

/** A `confirm` that is on its way: what it will vouch for, and how many bytes had been sent before it. */
interface Question {
  sequence: number;
  clocks: Clocks;
  sent: number;
}

/** Sends one connection's relay what it lacks, and tracks what it has confirmed. */
export class Upload {
  /** What the relay has, or has been sent. */
  #clocks: Clocks = new Map();
  /** Whether more is missing than the next update. */
  #behind = false;
  /** About how much, once it has been measured. */
  #unsent?: number;
  #questions: Question[] = [];
  #sequence = 0;
  // Bytes sent: in all, before the last question, before the last answered one, and before the present transfer.
  #sent = 0;
  #asked = -1;
  #confirmed = 0;
  #start = 0;
  readonly #pieceBytes: number;

  constructor(
    private readonly doc: Y.Doc,
    private readonly send: (message: Message) => void,
    private readonly readOnly: boolean,
    maxMessageBytes: number,
  ) {
    this.#pieceBytes = Math.min(PIECE_BYTES, maxMessageBytes / 4);
  }

  get progress(): Progress | undefined {
    const total = this.#sent - this.#start + (this.#unsent ?? 0);
    return total > this.#pieceBytes ? { direction: "upload", done: this.#confirmed - this.#start, total } : undefined;
  }

  /** The relay has said what it has. Earlier questions may vouch for more than that, so their answers do not count. */
  restart(clocks: Clocks): void {
    this.#clocks = clocks;
    this.#questions = [];
    this.#confirmed = this.#start = this.#sent;
    this.#asked = -1;
    this.#unsent = undefined;
    this.#behind = !this.readOnly;
  }

  /** The relay has sent this update. Gives the clocks that this shows it to have. */
  received(update: Uint8Array): Clocks {
    // Only an unbroken run counts. What the relay holds beyond a gap says nothing of the edits that would fill it.
    const shown: Clocks = new Map();
    for (const struct of Y.decodeUpdate(update).structs) {
      const { client, clock } = struct.id;
      const reached = Math.max(shown.get(client) ?? 0, this.#clocks.get(client) ?? 0);
      if (!(struct instanceof Y.Skip) && clock <= reached) shown.set(client, endOf(struct));
    }
    raise(this.#clocks, shown);
    return shown;
  }

  /** The document has changed. Sending the update itself costs less than finding the difference. */
  offer(update: Uint8Array, { beforeState, afterState }: Y.Transaction, fromRelay: boolean): void {
    if (this.readOnly || this.#behind) return;
    const lacking = [...afterState].filter(([client, clock]) => clock > (this.#clocks.get(client) ?? 0));
    const changed = [...afterState].some(([client, clock]) => clock !== beforeState.get(client));
    // An update that moves no clock deletes from some other shared type.
    if (!lacking.length && (changed || fromRelay)) return;
    this.#behind = update.length > this.#pieceBytes || !this.#hasRoom();
    if (this.#behind) return;
    this.#transmit(update);
    raise(this.#clocks, afterState);
    if (this.#sent - this.#asked >= this.#pieceBytes) this.#ask();
  }

  /** Sends as much of the backlog as there is room for. Small edits share a question, one being open at a time. */
  advance(): void {
    while (this.#behind && this.#hasRoom()) {
      const unsent = this.#unsent ?? missingBytes(this.doc, this.#clocks);
      const { bytes, last } = nextPiece(this.doc, this.#clocks, this.#pieceBytes);
      this.#behind = !last;
      this.#unsent = last ? undefined : Math.max(0, unsent - bytes.length);
      // An empty update has two bytes.
      if (bytes.length > 2) this.#transmit(bytes);
      this.#ask();
    }
    if (this.#asked < this.#sent && !this.#questions.length) this.#ask();
  }

  /** The number of a new question that covers the whole document; undefined while there is a backlog. */
  askAboutAll(): number | undefined {
    return this.#behind ? undefined : this.#ask();
  }

  /** Gives the clocks that the relay vouches for with this answer. */
  answered(sequence: number): Clocks | undefined {
    const question = this.#questions.findLast((open) => open.sequence <= sequence);
    if (!question) return undefined;
    this.#questions = this.#questions.filter((open) => open.sequence > sequence);
    this.#confirmed = question.sent;
    // A stream of small edits never has everything confirmed, and is no transfer to report.
    if (!this.#behind && this.#sent - this.#confirmed < this.#pieceBytes / 8) this.#start = this.#confirmed;
    return question.clocks;
  }

  #hasRoom(): boolean {
    return this.#sent - this.#confirmed < WINDOW_PIECES * this.#pieceBytes;
  }

  #transmit(bytes: Uint8Array): void {
    this.#sent += bytes.length;
    this.send({ type: "update", bytes });
  }

  #ask(): number {
    const sequence = ++this.#sequence;
    this.#questions.push({ sequence, clocks: new Map(this.#clocks), sent: (this.#asked = this.#sent) });
    this.send({ type: "confirm", sequence });
    return sequence;
  }
}
