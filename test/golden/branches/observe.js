// What is pinned of a log. The release records it and today's code is asked for it, both through these functions.

/** Every clash that the fold noted. `conflicts()` shows only those that are still open, and merges alike ones. */
export function clashesOf({ table, ids }) {
  const operationName = (operation) => {
    if (operation < 0) return null;
    const { writer, sequence } = table.eventOf(operation);
    return `${writer}-${sequence}.${table.indexOf(operation)}`;
  };
  return table.clashes.map(({ reason, operation, other, cell, key, lost }) =>
    JSON.stringify([reason, operationName(operation), operationName(other), cell < 0 ? null : ids.of(cell), key, lost]),
  );
}

/** The hash after each entry, so that a later edit cannot hide an earlier one's result. Going back also tries the journal. */
export function hashesByEntry(complex) {
  const cursor = complex.cursor();
  const hashes = [];
  for (let position = cursor.length; position >= 0; position--) {
    cursor.seek(position);
    hashes.unshift(cursor.complex.hash().slice(0, 12));
  }
  return hashes;
}

export const logOf = (complex) => complex.doc.getArray("geocomplex");

/** Gives an empty replica the same items in the same order, but every third arrives late, in the middle of its log. */
export function deliverLate(items, replica) {
  const isLate = (index) => index % 3 === 1;
  const log = logOf(replica);
  log.push(items.filter((_, index) => !isLate(index)));
  items.forEach((item, index) => isLate(index) && log.insert(index, [item]));
  return replica;
}

export function expectationOf(complex) {
  return {
    hash: complex.hash(),
    snapshot: complex.toJSON(),
    hashesByEntry: hashesByEntry(complex),
    history: complex.history(),
    tags: complex.tags(),
    clashes: clashesOf(complex),
    conflicts: complex.conflicts().map(({ id, kind, entries, cells, lost }) => ({ id, kind, entries, cells, lost })),
  };
}
