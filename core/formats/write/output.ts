import { type NumberType, SIZES } from "../source/binary.js";

const CHUNK = 1 << 16;

/** Gathers a file in chunks, so that its size is not bound by that of a string. */
export class Output {
  private length = 0;
  private readonly chunks: Uint8Array[] = [];
  private pending = "";
  private readonly numbers = new DataView(new ArrayBuffer(CHUNK));
  private used = 0;
  private lineHasWords = false;

  /** @param binary How numbers are written; text is always UTF-8. */
  constructor(private readonly binary?: "little-endian" | "big-endian") {}

  line(text: string): void {
    if (this.used) this.flush();
    this.pending += `${text}\n`;
    this.lineHasWords = false;
    if (this.pending.length > CHUNK) this.flush();
  }

  bytes(bytes: Uint8Array): void {
    this.flush();
    this.add(bytes);
  }

  /** As text, with every digit that the number needs. */
  number(type: NumberType, value: number): void {
    if (!this.binary) {
      this.pending += this.lineHasWords ? ` ${value}` : value;
      this.lineHasWords = true;
      return;
    }
    if (this.pending || this.used + 8 > CHUNK) this.flush();
    const littleEndian = this.binary === "little-endian";
    // Looking a method up by a composed name is slow, so the most common types have a line of their own.
    if (type === "Float32") this.numbers.setFloat32(this.used, value, littleEndian);
    else if (type === "Uint32" || type === "Int32") this.numbers.setInt32(this.used, value, littleEndian);
    else if (type === "Uint16") this.numbers.setUint16(this.used, value, littleEndian);
    else this.numbers[`set${type}`](this.used, value, littleEndian);
    this.used += SIZES[type];
  }

  all(type: NumberType, values: readonly number[]): void {
    for (let k = 0; k < values.length; k++) this.number(type, values[k]);
  }

  endRecord(): void {
    if (!this.binary) this.line("");
  }

  finish(): Uint8Array {
    this.flush();
    const file = new Uint8Array(this.length);
    let at = 0;
    for (const chunk of this.chunks) {
      file.set(chunk, at);
      at += chunk.length;
    }
    return file;
  }

  private flush(): void {
    if (this.pending) this.add(new TextEncoder().encode(this.pending));
    if (this.used) this.add(new Uint8Array(this.numbers.buffer.slice(0, this.used)));
    [this.pending, this.used] = ["", 0];
  }

  private add(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.length += chunk.length;
  }
}
