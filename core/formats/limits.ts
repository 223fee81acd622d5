/** What `read` takes. A file past one of these is refused with the code `limit-exceeded`. */
export const LIMITS = Object.freeze({
  /** Bytes in a file. */
  bytes: 500_000_000,
  /** Vertices, faces or features in a file, each. The vertices that an STL file repeats are not counted. */
  elements: 5_000_000,
  /** Corners of all faces and lines together. */
  corners: 20_000_000,
  /** Levels of arrays and objects in JSON. It leaves room for a snapshot around the deepest attribute. */
  nesting: 100,
  /** The magnitude of a coordinate. */
  coordinate: 1e30,
});
