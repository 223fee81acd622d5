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

/** What the authors of some entries saw. Each view folds a part of the log on its own. */
export const viewsOf = (complex) =>
  complex.history().flatMap(({ id }, index) => (index % 8 === 7 ? complex.at(id).hash() : []));

/** What each id that a cell ever had stands for now, where that is not just itself. */
export function successorsOf(complex) {
  const { table, ids } = complex;
  const successors = {};
  for (let cell = 0; cell < table.size; cell++) {
    // A cell that could not be added leaves a row without a dimension.
    if (table.dim(cell) > complex.dimension) continue;
    const id = ids.of(cell);
    const now = complex.resolve(id);
    if (now.join() !== id) successors[id] = now;
  }
  return successors;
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
    views: viewsOf(complex),
    successors: successorsOf(complex),
    history: complex.history(),
    tags: complex.tags(),
    clashes: clashesOf(complex),
    conflicts: complex.conflicts().map(({ id, kind, entries, cells, lost }) => ({ id, kind, entries, cells, lost })),
  };
}
