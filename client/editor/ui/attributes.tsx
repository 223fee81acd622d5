import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { CellId, GeoComplex } from "../../../core/index.js";
import { setAttribute } from "../model/commands.js";
import type { Session } from "../model/session.js";
import { formatValue, parseValue } from "../model/text.js";
import { CommitField, IconButton, submitted } from "./controls.js";
import { Icon } from "./icons.js";

/** Each key that some of the cells have, with its value as text if they all agree. */
function sharedAttributes(complex: GeoComplex, cells: CellId[]): [string, string | undefined][] {
  const found = new Map<string, { text: string; count: number }>();
  for (const id of cells) {
    for (const [key, value] of Object.entries(complex.attributes(id))) {
      const text = formatValue(value);
      const entry = found.get(key) ?? { text, count: 0 };
      if (entry.text === text) entry.count++;
      found.set(key, entry);
    }
  }
  return [...found.keys()].sort().map((key) => {
    const entry = found.get(key);
    return [key, entry?.count === cells.length ? entry.text : undefined];
  });
}

export function Attributes({ session, cells }: { session: Session; cells: CellId[] }): JSX.Element {
  const [key, setKey] = useState("");
  const [value, setValue] = useState("");
  const keyField = useRef<HTMLInputElement>(null);
  const disabled = session.locked !== undefined;
  const add = () => {
    if (!setAttribute(session, cells, key.trim(), parseValue(value))) return;
    setKey("");
    setValue("");
    keyField.current?.focus();
  };
  return (
    <section>
      <h3>Attributes</h3>
      {sharedAttributes(session.shown.value, cells).map(([name, text]) => (
        <div class="attribute" key={name}>
          <span title={name}>{name}</span>
          <CommitField
            label={name}
            value={text ?? ""}
            placeholder={text === undefined ? "mixed" : ""}
            disabled={disabled}
            onCommit={(typed) => setAttribute(session, cells, name, parseValue(typed))}
          />
          <IconButton
            icon="close"
            label={`Remove ${name}`}
            disabled={disabled}
            onClick={() => setAttribute(session, cells, name, undefined)}
          />
        </div>
      ))}
      {!disabled && (
        <form class="attribute" onSubmit={submitted(add)}>
          <input
            ref={keyField}
            aria-label="New attribute"
            placeholder="key"
            data-settled={key === "" || undefined}
            list="known-keys"
            required
            pattern=".*\S.*"
            value={key}
            onInput={(event) => setKey(event.currentTarget.value)}
          />
          <input
            aria-label="Its value"
            placeholder="value"
            value={value}
            onInput={(event) => setValue(event.currentTarget.value)}
          />
          <button class="quiet square" aria-label="Add attribute" title="Add attribute">
            <Icon name="plus" />
          </button>
          <datalist id="known-keys">
            {[...new Set(["name", ...session.colouring.value.keys()])].slice(0, 100).map((known) => (
              <option key={known} value={known} />
            ))}
          </datalist>
        </form>
      )}
    </section>
  );
}
