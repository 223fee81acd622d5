// Logs whose items are built byte by byte: events that are malformed, early, repeated or in parts.
import CRC32 from "crc-32";
import { baseOf } from "./histories.js";
import { logOf } from "./observe.js";
import { ring } from "./shapes.js";

const PART = 2;

export function oddLogs(release) {
  const { ByteWriter, LogEvent, OperationWriter, encodeEvent, parseName, seal } = release;

  /** An event's body. It refers to `others`, which switches and notes count from 1, and then to what its operations name. */
  function body(writer, { operations = [], others = [], edit = (bytes) => bytes, ...fields } = {}) {
    const { sequence = 0 } = fields;
    const references = [{ writer, sequence }, ...others];
    const refer = (event) => {
      const index = references.findIndex((each) => each.writer === event.writer && each.sequence === event.sequence);
      return index < 0 ? references.push({ ...event, parent: true, pinned: true }) - 1 : index;
    };
    const [coded, out] = [new ByteWriter(), new ByteWriter()];
    for (const operation of operations) new OperationWriter(coded, refer).write(operation);
    const byline = { author: `writer ${writer}`, authorName: "", tolerance: 1e-9 };
    const head = { writer, sequence, time: Date.now(), seen: 1, byline, label: "Odd", switches: [], notes: [] };
    encodeEvent(out, 2, { ...head, references, operationCount: operations.length, ...fields }, edit(coded.view()));
    return out.view();
  }
  const event = (writer, fields) => seal(body(writer, fields));

  function inParts(writer, whole, checksum = CRC32.buf(whole) >>> 0) {
    return [whole.subarray(0, 20), whole.subarray(20)].map((payload, index, all) => {
      const out = new ByteWriter();
      out.byte(PART);
      out.byte(2);
      out.uint48(writer);
      for (const value of [0, checksum, all.length, index]) out.uint(value);
      out.bytes(payload);
      return seal(out.view());
    });
  }

  const square = () => {
    const complex = baseOf(release, 2);
    complex.addBox([0, 0], [8, 8]);
    return complex;
  };
  const sample = square();
  const [vertices, edges, [face]] = [0, 1, 2].map((dim) => sample.cells(dim).map(parseName));
  const set = (key, value = 1) => ({ kind: "set", cells: [face], key, value });
  const sets = (key, value) => ({ operations: [set(key, value)] });
  const log = (name, items) => {
    const complex = square();
    logOf(complex).push(items);
    return { name, complex };
  };

  const add = {
    kind: "add",
    dims: [0, 1],
    facetCounts: [0, 2],
    terms: [1, ~0 << 1],
    coordinates: [-1.5, 0.1],
    outside: [vertices[0]],
    attributeSets: [{ use: 1 }],
    attributes: [-1, 0],
  };
  const SOUND = [
    add,
    { kind: "split", normal: [1, 0], offset: 4, cells: [...edges, face], vertices: [vertices[0]], distances: [-4] },
    { kind: "move", vertices: [vertices[0]], positions: ring(1, 1), twins: [[vertices[1], 0]], star: [face] },
    {
      kind: "divide",
      face: { ...face, within: [face], anchors: [edges[0]] },
      corners: [vertices[0]],
      cornerPositions: ring(0, 0),
      vertices: [vertices[0]],
      points: ring(4, 4),
      segments: [[0, 1]],
      anchors: [edges[0]],
    },
    set("use"),
    { kind: "join", parts: edges.slice(0, 2), walls: [vertices[0]] },
  ];
  const MALFORMED = [
    { ...add, attributeSets: [[1]] },
    { ...add, dims: [0, 3] },
    { ...add, facetCounts: [1, 1] },
    { ...add, terms: [1, 2] },
    { ...add, terms: [1, ~1 << 1] },
    { ...add, outside: [face] },
    { ...add, coordinates: [2e30, 0] },
    { ...SOUND[1], normal: [2.5, 0] },
    { ...SOUND[1], offset: 2e32 },
    { ...SOUND[1], distances: [NaN] },
    set(7),
    set("deep", JSON.parse("[".repeat(65) + "]".repeat(65))),
    { kind: "join", parts: [face], walls: [] },
    { kind: "join", parts: vertices, walls: [] },
    { kind: "join", parts: [face, edges[0]], walls: [] },
    { kind: "weld", kept: vertices, dropped: [] },
    { kind: "remove", cells: [{ ...face, dim: 3 }] },
    { kind: "remove", cells: [face, { ...face, part: -1 }] },
    { kind: "remove", cells: [face, { ...face, part: 1e9 }] },
  ];
  const WITHIN_LIMITS = [
    set("deep", JSON.parse("[".repeat(64) + "]".repeat(64))),
    { ...add, coordinates: [1e30, -1e30] },
    { ...SOUND[1], normal: [2, 0], offset: 1e32, distances: [-1e32] },
  ];

  /** Sound events with one byte changed or their end cut off: one for each place at which the release then refuses them. */
  function damagedEvents() {
    const byPlace = new Map();
    const extras = { switches: [{ target: 1, on: true }], notes: [{ kind: "dismiss", text: "é", target: 1 }] };
    for (const operation of SOUND) {
      const make = () => body(100 + byPlace.size, { operations: [operation], ...extras });
      for (const at of make().keys())
        for (const value of [0, 1, 5, 9, 16, 34, 127, 255, undefined]) {
          // The dimension stays: a log of several dimensions is refused as a whole.
          if (at < 2 && (at === 1 || value === undefined)) continue;
          const item = seal(value === undefined ? make().subarray(0, at) : make().fill(value, at, at + 1));
          try {
            new LogEvent(item, 5, 0).operations();
          } catch ({ stack }) {
            const place = stack.split("\n").slice(0, 5).join();
            if (!byPlace.has(place)) byPlace.set(place, item);
          }
        }
    }
    return [...byPlace.values()];
  }

  const withJson = (text) => ({
    ...sets("k"),
    edit: (bytes) => Uint8Array.of(...bytes.subarray(0, -'["k",1]'.length - 1), text.length, ...Buffer.from(text)),
  });
  const parent = (writer, sequence = 0) => ({ writer, sequence, parent: true });
  const [first, second] = inParts(20, body(20, sets("parts")));
  const unordered = [
    event(11, { sequence: 1, ...sets("order", "the second of a writer, ahead of the first") }),
    event(12, { others: [parent(11)], ...sets("order", "ahead of its parent") }),
    event(13, { others: [parent(11), parent(12)], ...sets("order", "ahead of two parents") }),
    event(14, { others: [parent(99)], ...sets("never") }),
    event(15, { others: [{ writer: 98, sequence: 0, pinned: true }], switches: [{ target: 1, on: false }] }),
    event(11, sets("order", "the parent")),
    event(11, sets("repeated")),
    second,
    second,
    first,
    first,
    inParts(21, body(21, sets("incomplete")))[1],
    ...inParts(22, body(22, sets("mismatched")), 1),
    event(16, { time: 5, byline: { author: "early", authorName: "", tolerance: 1e-3 }, label: undefined }),
    event(17, { others: [parent(11)], notes: [{ kind: "tag-entry", text: "tag", target: 1 }], label: undefined }),
    event(18, sets("checksum")).fill(0, 1, 5),
    seal(body(19, sets("newer")), 127),
  ];

  return [
    log("operations that are malformed, and others just within the limits", [
      ...[...MALFORMED, ...WITHIN_LIMITS].map((operation, i) =>
        event(100 + i, { operations: [set(`${i}`), operation] }),
      ),
      ...['{"k":1}', '["k",1,2]', '["k",1e999]', "["].map((text, i) => event(200 + i, withJson(text))),
      event(300, { ...sets("long"), edit: (bytes) => Uint8Array.of(...bytes, 0) }),
      event(301, { ...sets("unsigned"), byline: undefined }),
      event(302, { ...sets("negative"), byline: { author: "", authorName: "", tolerance: -1 } }),
    ]),
    log("events with a wrong byte", damagedEvents()),
    // The test has every third item arrive late. With none, one and two items in front, each has its turn.
    ...[0, 1, 2].map((count) =>
      log(`events that are early, repeated or in parts, after ${count} others`, [
        ...Array.from({ length: count }, (_, i) => event(30 + i, sets("ahead", i))),
        ...unordered,
      ]),
    ),
  ];
}
