import type { JSX } from "preact";
import { EXPORTS, exportAs } from "../files/exporting.js";
import { chooseFiles, copyToNewDocument } from "../files/importing.js";
import { couldBeDegrees, inMetres } from "../files/snapshots.js";
import type { Session } from "../model/session.js";
import { Dialog } from "./controls.js";
import { SHORTCUTS } from "./keys.js";

interface Props {
  session: Session;
  onClose: () => void;
}

export function FileDialog({ session, onClose }: Props): JSX.Element {
  const { dimension } = session.complex;
  const shown = session.shown.value;
  const bounds = shown.bounds();
  const then = (action: () => unknown) => () => {
    onClose();
    action();
  };
  return (
    <Dialog title="File" onClose={onClose}>
      <div class="actions">
        <button type="button" onClick={then(chooseFiles)}>
          Import a file…
        </button>
        <button type="button" onClick={then(() => copyToNewDocument(session, dimension))}>
          Copy to a new document
        </button>
        {dimension < 8 && (
          <button type="button" onClick={then(() => copyToNewDocument(session, dimension + 1))}>
            Copy to {dimension + 1}D
          </button>
        )}
        {bounds && couldBeDegrees(bounds) && (
          <button type="button" onClick={then(() => copyToNewDocument(session, 2, inMetres(shown.toJSON(), bounds)))}>
            Copy from degrees to metres
          </button>
        )}
      </div>
      <h3>Export</h3>
      <div class="exports">
        {EXPORTS.map(({ format, label }) => (
          <button type="button" key={format} onClick={then(() => exportAs(session, format))}>
            <b>.{format}</b>
            <small>{label}</small>
          </button>
        ))}
      </div>
    </Dialog>
  );
}

export function HelpDialog({ onClose }: Pick<Props, "onClose">): JSX.Element {
  return (
    <Dialog title="Keyboard shortcuts" onClose={onClose}>
      <div class="shortcuts">
        {Object.entries(SHORTCUTS).map(([title, rows]) => (
          <section key={title}>
            <h3>{title}</h3>
            <dl>
              {rows.map(([keys, does]) => [
                <dt>{does}</dt>,
                <dd>
                  <kbd>{keys}</kbd>
                </dd>,
              ])}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
