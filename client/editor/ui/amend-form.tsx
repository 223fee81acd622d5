import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { EditableGeoComplex, HistoryEntry } from "../../../core/index.js";
import { notify } from "../model/notices.js";
import { differences } from "../model/outlines.js";
import { parametersOf, perform, withTyped } from "../model/parameters.js";
import type { Session } from "../model/session.js";
import { authorOf, messageOf } from "../model/text.js";
import { CommitField } from "./controls.js";

/** An entry of many calls, such as a deletion of a hundred cells, shows the numbers of its first ones. */
const MOST_FIELDS = 8;

const listOf = (entries: HistoryEntry[]): string =>
  entries.map((entry) => `${authorOf(entry)}’s “${entry.label}”`).join(", ");

/** The numbers of an entry. Typing over one shows how the later steps would follow. */
export function AmendForm({ session, entry }: { session: Session; entry: HistoryEntry }): JSX.Element | null {
  const calls = useMemo(() => session.complex.calls(entry.id), [entry.id]);
  const [typed, setTyped] = useState<Record<string, string>>({});
  const [outlook, setOutlook] = useState<{ text: string; isPossible: boolean }>();
  const parameters = parametersOf(calls).slice(0, MOST_FIELDS);
  if (parameters.length === 0) return null;

  const amend = (complex: EditableGeoComplex, texts: Record<string, string>) => {
    const revised = withTyped(calls, texts);
    return complex.amend(entry.id, (past) => perform(past, revised));
  };
  const preview = (texts: Record<string, string>) => {
    setTyped(texts);
    session.seek(undefined);
    try {
      const trial = session.complex.fork();
      const { dropped } = amend(trial, texts);
      session.outlines.value = differences(session.complex, trial);
      const fate =
        dropped.length > 0 ? `These would no longer apply: ${listOf(dropped)}.` : "Every later step follows.";
      setOutlook({ text: `Blue lines would come, and dashed red ones go. ${fate}`, isPossible: true });
    } catch (error) {
      session.outlines.value = [];
      setOutlook({ text: messageOf(error), isPossible: false });
    }
  };
  const apply = () => {
    session.seek(undefined);
    session.attempt((complex) => {
      const { dropped } = amend(complex, typed);
      notify({ text: dropped.length > 0 ? `Changed. No longer in force: ${listOf(dropped)}.` : "Changed the step." });
      setOutlook(undefined);
    });
  };
  return (
    <div class="amend">
      {parameters.map(({ label, text }) => (
        <label class="field" key={label}>
          <span>{label}</span>
          <CommitField
            label={label}
            value={typed[label] ?? text}
            disabled={session.readOnly !== undefined}
            onCommit={(value) => preview({ ...typed, [label]: value })}
          />
        </label>
      ))}
      {outlook && <p class="note">{outlook.text}</p>}
      {outlook?.isPossible && (
        <button type="button" class="primary" onClick={apply}>
          Change this step
        </button>
      )}
    </div>
  );
}
