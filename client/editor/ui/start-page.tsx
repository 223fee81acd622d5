import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { deleteDocument, listDocuments, type DocumentInfo } from "../../browser.js";
import { chooseFiles } from "../files/importing.js";
import { EXAMPLES } from "../model/examples.js";
import { freshName, go } from "../model/navigation.js";
import { notifyError } from "../model/notices.js";
import { storageOptions } from "../model/settings.js";
import { formatTime, plural } from "../model/text.js";
import { Dialog, IconButton, LongList } from "./controls.js";
import { Icon } from "./icons.js";
import { Thumbnail } from "./thumbnail.js";
import { Link, ThemeButton } from "./top-bar.js";

export const KINDS = [
  { dimension: 2, stem: "plan", blurb: "A floor plan or a map" },
  { dimension: 3, stem: "model", blurb: "Solids that share faces" },
  { dimension: 4, stem: "polytope", blurb: "A polytope to slice" },
];

/** The relay lists its documents only if it has no access control, and only if it can be reached. */
async function namesOnRelay(): Promise<string[]> {
  try {
    const documents: { name: string }[] = await (await fetch("api/documents")).json();
    return documents.map(({ name }) => String(name));
  } catch {
    return [];
  }
}

function ConfirmRemoval({ info, onDone }: { info: DocumentInfo; onDone: () => void }): JSX.Element {
  // Edits that were made since the list was read are not thrown away unasked.
  const force = info.unsynced > 0 || info.error !== undefined;
  const remove = () =>
    deleteDocument(info.name, { ...storageOptions, force })
      .catch(notifyError)
      .then(onDone);
  return (
    <Dialog title={`Remove ${info.name} from this device?`} onClose={onDone}>
      <p>
        {info.unsynced > 0
          ? `${plural(info.unsynced, "edit")} that no relay has will be lost for good.`
          : (info.error?.message ?? "The relay keeps its copy.")}
      </p>
      <div class="actions">
        <button type="button" class="danger" onClick={remove}>
          Remove
        </button>
        <button type="button" autofocus onClick={onDone}>
          Keep
        </button>
      </div>
    </Dialog>
  );
}

function Documents() {
  const [here, setHere] = useState<DocumentInfo[]>([]);
  const [remote, setRemote] = useState<string[]>([]);
  const [doomed, setDoomed] = useState<DocumentInfo>();
  useEffect(() => void listDocuments(storageOptions).then(setHere, notifyError), [doomed]);
  useEffect(() => void namesOnRelay().then(setRemote), []);
  const known = new Set(here.map(({ name }) => name));
  const rows: { name: string; info?: DocumentInfo }[] = [
    ...here.toSorted((a, b) => b.modified - a.modified).map((info) => ({ name: info.name, info })),
    ...remote.filter((name) => !known.has(name)).map((name) => ({ name })),
  ];
  if (rows.length === 0) return null;
  const state = ({ error, unsynced, modified }: DocumentInfo) =>
    error ? "cannot be read" : `${unsynced > 0 ? `${plural(unsynced, "edit")} waiting · ` : ""}${formatTime(modified)}`;
  return (
    <section>
      <h2>Documents</h2>
      <LongList items={rows} page={20} class="documents">
        {({ name, info }) => (
          <li key={name}>
            <Link to={name}>
              <Icon name="file" />
              <b>{name}</b>
              {info?.dimension && <span class="badge">{info.dimension}D</span>}
              <small>{info ? state(info) : "on the relay"}</small>
            </Link>
            {info && (
              <IconButton icon="delete" label={`Remove ${name} from this device`} onClick={() => setDoomed(info)} />
            )}
          </li>
        )}
      </LongList>
      {doomed && <ConfirmRemoval info={doomed} onDone={() => setDoomed(undefined)} />}
    </section>
  );
}

export function StartPage(): JSX.Element {
  const [name, setName] = useState("");
  return (
    <main class="start">
      <header>
        <span class="brand">
          <Icon name="logo" />
          geocomplex
        </span>
        <ThemeButton />
      </header>
      <h1>Model together, online or off.</h1>
      <p class="lead">
        Draw, cut and join cells in any dimension. Everyone’s edits merge into one valid model, and none is lost.
      </p>
      <section>
        <h2>
          Start a document
          <input
            aria-label="Name of the new document"
            placeholder="Name (optional)"
            maxLength={40}
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </h2>
        <div class="tiles four">
          {KINDS.map(({ dimension, stem, blurb }) => (
            <button type="button" key={dimension} onClick={() => go(freshName(name.trim() || stem), { dimension })}>
              <b>
                <Icon name="plus" />
                New {dimension}D
              </b>
              <small>{blurb}</small>
            </button>
          ))}
          <button type="button" class="dashed" onClick={chooseFiles}>
            <b>
              <Icon name="upload" />
              Drop or open a file
            </b>
            <small>GeoJSON, OBJ, STL, PLY, OFF</small>
          </button>
        </div>
      </section>
      <section>
        <h2>Or take an example apart</h2>
        <div class="tiles">
          {EXAMPLES.map((example) => (
            <button
              type="button"
              key={example.name}
              onClick={() => go(freshName(example.name), { dimension: example.dimension, build: example.build })}
            >
              <Thumbnail example={example} />
              <b>
                {example.title} <span class="badge">{example.dimension}D</span>
              </b>
              <small>{example.blurb}</small>
            </button>
          ))}
        </div>
      </section>
      <Documents />
    </main>
  );
}
