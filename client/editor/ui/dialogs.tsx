import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { EXPORTS, exportAs } from "../files/exporting.js";
import { chooseFiles, copyToNewDocument } from "../files/importing.js";
import { couldBeDegrees, inMetres } from "../files/snapshots.js";
import { addressOf, tokenFor } from "../model/navigation.js";
import type { Session } from "../model/session.js";
import { isGuest, userName } from "../model/settings.js";
import { CommitField, Dialog } from "./controls.js";
import { SHORTCUTS } from "./keys.js";

interface Props {
  session: Session;
  onClose: () => void;
}

export function ShareDialog({ session, onClose }: Props): JSX.Element {
  const [copied, setCopied] = useState(false);
  const field = useRef<HTMLInputElement>(null);
  const { name } = session.document;
  const token = tokenFor(name);
  const link = addressOf(name, { guest: false, token });
  const copy = () => {
    // Without HTTPS there is no clipboard, and the link is left selected.
    field.current?.select();
    navigator.clipboard?.writeText(link).then(
      () => setCopied(true),
      () => setCopied(false),
    );
  };
  return (
    <Dialog title="Share" onClose={onClose}>
      <div class="inline">
        <input ref={field} readOnly aria-label="Link to this document" value={link} />
        <button type="button" class="primary" autofocus onClick={copy}>
          {copied ? "Copied" : "Copy link"}
        </button>
      </div>
      <p class="note">
        {token
          ? "The link carries your token, and gives the access that you have."
          : "Whoever can reach this relay can edit with the link."}
        {/^(localhost|127\.|\[::1\])/.test(location.hostname) && " This address works on this computer only."}
      </p>
      <label class="field">
        <span>Your name</span>
        <CommitField
          label="Your name"
          value={userName.value}
          onCommit={(text) => (userName.value = text.trim().slice(0, 60) || userName.value)}
        />
      </label>
      <h3>Try a merge</h3>
      <p class="note">
        A second window can act as another person on another device. Switch on “Work offline” in one, cut the same cell
        in both, and switch it off again.
      </p>
      <a class="button" target="_blank" rel="noopener" href={addressOf(name, { guest: !isGuest, token })}>
        Open as a second person
      </a>
    </Dialog>
  );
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
