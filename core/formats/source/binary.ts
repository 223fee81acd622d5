import { refuse } from "../../base/errors.js";
import type { Mesh } from "../build/mesh.js";
import { LIMITS } from "../limits.js";

export const SIZES = { Int8: 1, Uint8: 1, Int16: 2, Uint16: 2, Int32: 4, Uint32: 4, Float32: 4, Float64: 8 } as const;
export type NumberType = keyof typeof SIZES;
/** Integers of 64 bits are read, to the nearest number, but never written. */
export type ReadType = NumberType | "Int64" | "Uint64";

const READ_SIZES = { ...SIZES, Int64: 8, Uint64: 8 };

/** Reads numbers one after another, and never past the end. */
export class Binary {
  private readonly view: DataView;
  private last: number;

  constructor(
    bytes: Uint8Array,
    public at: number,
    readonly littleEndian: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.last = at;
  }

  get remaining(): number {
    return this.view.byteLength - this.at;
  }

  /** Blames the number that was read last. */
  fail(message: string): never {
    return refuse("malformed-file", `Byte ${this.last}: ${message}`);
  }

  read(type: ReadType): number {
    const { view, littleEndian } = this;
    const at = (this.last = this.at);
    this.at += READ_SIZES[type];
    if (this.at > view.byteLength) this.fail("the file is cut short.");
    if (type === "Float32") return view.getFloat32(at, littleEndian);
    if (type === "Int32") return view.getInt32(at, littleEndian);
    if (type === "Uint8") return view.getUint8(at);
    if (type === "Int64" || type === "Uint64") return Number(view[`getBig${type}`](at, littleEndian));
    return view[`get${type}`](at, littleEndian);
  }

  /** @param mesh Told of a NaN or an infinity, which then is refused only if the vertex is used. */
  coordinate(type: ReadType, mesh?: Mesh): number {
    const value = this.read(type);
    if (!Number.isFinite(value)) {
      const message = `Byte ${this.last}: expected a coordinate, found ${value}.`;
      const fail = () => refuse("malformed-file", message);
      if (!mesh) fail();
      mesh?.badVertices.set(mesh.vertexCount, fail);
      return 0;
    }
    if (Math.abs(value) > LIMITS.coordinate)
      refuse(
        "limit-exceeded",
        `Byte ${this.last}: the coordinate ${value} is beyond the limit of ${LIMITS.coordinate}.`,
      );
    return value;
  }
}
