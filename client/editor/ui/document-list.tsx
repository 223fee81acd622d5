// The documents of this device and of the relay, on the start page.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { listDocuments, type DocumentInfo } from "../../browser.js";
import { teamToken, tokensTaken } from "../model/access.js";
import { cardOf, titleFromName } from "../model/cards.js";
import { copyDocument, deleteForEveryone, removeFromDevice, renameDocument } from "../model/library.js";
import { notifyError } from "../model/notices.js";
import { listOnRelay, RelayRefusal, type RelayDocument } from "../model/relay.js";
import { storageOptions } from "../model/settings.js";
import { formatTime, plural } from "../model/text.js";
import { Confirm, Dialog, IconButton, LongList, submitted } from "./controls.js";
import { Icon } from "./icons.js";
import { Link } from "./top-bar.js";
import { TokenForm } from "./trouble.js";

interface Row {
  name: string;
  title: string;
  picture?: string;
  dimension?: number;
  modified: number;
  /** Only if the device has it. */
  here?: DocumentInfo;
}

function rowsOf(onDevice: DocumentInfo[], onRelay: RelayDocument[]): Row[] {
  const here = new Map(onDevice.map((info) => [info.name, info]));
  const there = new Map(onRelay.map((info) => [info.name, info]));
  const rows = [...new Set([...here.keys(), ...there.keys()])].map((name): Row => {
    const [local, remote, card] = [here.get(name), there.get(name), cardOf(name)];
    // The relay has the others' renaming, and the device has its own while that is unsent.
    const title = (local?.unsynced ? card.title : remote?.title) || card.title || titleFromName(name);
    const modified = Math.max(local?.modified ?? 0, remote?.modified ?? 0);
    const dimension = local?.dimension ?? remote?.dimension;
    return { name, title: String(title), picture: card.picture, dimension, modified, here: local };
  });
  return rows.sort((a, b) => b.modified - a.modified);
}

function describeState({ here, modified }: Row): string {
  if (here?.error) return "cannot be read";
  const where = !here ? "on the relay" : here.unsynced > 0 && `${plural(here.unsynced, "edit")} waiting`;
  return [where, modified > 0 && formatTime(modified)].filter(Boolean).join(" · ");
}

interface DialogProps {
  row: Row;
  /** Closes the dialog once the work is done, and reads the lists again. */
  finish: (work?: Promise<void>) => void;
}

function Rename({ row, finish }: DialogProps): JSX.Element {
  const [title, setTitle] = useState(row.title);
  return (
    <Dialog title="Rename" onClose={() => finish()}>
      <form class="inline" onSubmit={submitted(() => finish(renameDocument(row.name, title.trim())))}>
        <input aria-label="Title" autofocus value={title} onInput={(event) => setTitle(event.currentTarget.value)} />
        <button class="primary" disabled={!title.trim()}>
          Rename
        </button>
      </form>
    </Dialog>
  );
}

function Delete({ row: { name, title, here }, finish }: DialogProps): JSX.Element {
  // Edits that were made since the list was read are not thrown away unasked.
  const force = here !== undefined && (here.unsynced > 0 || here.error !== undefined);
  const choices = {
    ...(here && { "Remove from this device": () => finish(removeFromDevice(name, force)) }),
    "Delete for everyone": () => finish(deleteForEveryone(name)),
  };
  return (
    <Confirm title={`Delete ${title}?`} choices={choices} onClose={() => finish()}>
      {here?.error?.message} {here?.unsynced ? `${plural(here.unsynced, "edit")} that no relay has will be lost. ` : ""}
      {here && "Removing it from this device leaves the relay’s copy. "}
      Deleting it for everyone erases it from the relay, with its history, and cannot be undone.
    </Confirm>
  );
}

export function DocumentList(): JSX.Element {
  const [here, setHere] = useState<DocumentInfo[]>([]);
  const [remote, setRemote] = useState<RelayDocument[]>([]);
  const [refusal, setRefusal] = useState<string>();
  const [search, setSearch] = useState("");
  const [dialog, setDialog] = useState<{ Form: typeof Rename; row: Row }>();
  const [changes, setChanges] = useState(0);
  useEffect(() => {
    listDocuments(storageOptions).then(setHere, notifyError);
    listOnRelay(teamToken()).then(
      (documents) => {
        setRemote(documents);
        setRefusal(undefined);
      },
      (error) => setRefusal(error instanceof RelayRefusal && error.status < 404 ? error.message : undefined),
    );
  }, [changes, tokensTaken.value]);
  const finish = (work?: Promise<void>) => {
    setDialog(undefined);
    work?.catch(notifyError).then(() => setChanges((count) => count + 1));
  };

  const rows = rowsOf(here, remote);
  const words = search.toLowerCase().split(/\s+/);
  const found = rows.filter(({ title, name }) =>
    words.every((word) => `${title} ${name}`.toLowerCase().includes(word)),
  );
  return (
    <>
      {refusal && (
        <section class="card trouble">
          <p>{refusal} Until you give one for your team, new documents stay on this device.</p>
          <TokenForm />
        </section>
      )}
      {rows.length > 0 && (
        <section>
          <h2>
            Documents
            <input
              type="search"
              aria-label="Search the documents"
              placeholder="Search"
              value={search}
              onInput={(event) => setSearch(event.currentTarget.value)}
            />
          </h2>
          {found.length === 0 && <p class="note">No title has these words.</p>}
          <LongList items={found} page={8} class="documents">
            {(row) => (
              <li key={row.name}>
                <Link to={row.name}>
                  <span class="picture">{row.picture ? <img alt="" src={row.picture} /> : <Icon name="file" />}</span>
                  <b>{row.title}</b>
                  {row.dimension && <span class="badge">{row.dimension}D</span>}
                  <small>{describeState(row)}</small>
                </Link>
                <IconButton
                  icon="rename"
                  label={`Rename ${row.title}`}
                  onClick={() => setDialog({ Form: Rename, row })}
                />
                <IconButton
                  icon="duplicate"
                  label={`Copy ${row.title} with its history`}
                  onClick={() => copyDocument(row.name, `Copy of ${row.title}`).catch(notifyError)}
                />
                <IconButton
                  icon="delete"
                  label={`Delete ${row.title}`}
                  onClick={() => setDialog({ Form: Delete, row })}
                />
              </li>
            )}
          </LongList>
        </section>
      )}
      {dialog && <dialog.Form row={dialog.row} finish={finish} />}
    </>
  );
}
