// A file whose frame is whole still opens when an edit in it is damaged. That must not go unnoticed, or spread.
import { plural } from "../../../core/formats/report.js";
import type { EditableGeoComplex } from "../../../core/index.js";
import { logOf } from "../../../core/log/document.js";
import { unseal } from "../../../core/log/envelope.js";
import { warn } from "./output.js";

const damagedItems = ({ doc }: EditableGeoComplex): number =>
  logOf(doc)
    .toArray()
    .filter((item) => unseal(item).state === "damaged").length;

export function warnOfDamage(place: string, complex: EditableGeoComplex): void {
  const count = damagedItems(complex);
  if (count) warn(`${place} is damaged: ${plural(count, "edit")} cannot be read, and what builds on that is left out.`);
}

/** A damaged item would take the sound one's place for good, as a log ignores what it has already. */
export function spreadsDamage(source: EditableGeoComplex, target: EditableGeoComplex): boolean {
  if (!damagedItems(source)) return false;
  const trial = target.fork();
  trial.merge(source.save());
  return damagedItems(trial) > damagedItems(target);
}
