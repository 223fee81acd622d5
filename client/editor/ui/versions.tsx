// Named versions, and what can be done while one is on screen.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Tag } from "../../../core/index.js";
import { notify } from "../model/notices.js";
import type { Session } from "../model/session.js";
import { authorOf, formatTime } from "../model/text.js";
import { branchFromShown, compareWithPresent, restoreShown, shownVersion, showTag } from "../model/versions.js";
import { Confirm, IconButton, LongList, submitted } from "./controls.js";

export const describeTag = (tag: Tag): string => `${authorOf(tag)} · ${formatTime(tag.time)}`;

export function NamedVersions({ session, tags }: { session: Session; tags: Tag[] }): JSX.Element {
  const [name, setName] = useState("");
  const [replaced, setReplaced] = useState<Tag>();
  const past = session.replay.value;
  // Names change no cell, so giving and removing them needs no return to the present.
  const inPast = { inPast: true };
  const save = () => {
    const version = past && shownVersion(session);
    if (past && !version) return;
    if (session.attempt((complex) => complex.tag(name.trim(), version), inPast)) setName("");
  };
  const saveOrAsk = () => {
    const taken = tags.find((tag) => tag.name === name.trim());
    if (taken) setReplaced(taken);
    else save();
  };
  const remove = (tag: Tag) => {
    const action = { label: "Bring it back", run: () => session.attempt((c) => c.tag(tag.name, tag.version), inPast) };
    if (session.attempt((complex) => complex.untag(tag.name), inPast))
      notify({ text: `Removed the name “${tag.name}”.`, action });
  };
  return (
    <section>
      <h3>Named versions</h3>
      <LongList items={tags.toReversed()}>
        {(tag) => (
          <li key={tag.name} class="entry version" aria-current={past?.version === tag.version || undefined}>
            <button type="button" class="row" aria-label={tag.name} onClick={() => showTag(session, tag)}>
              <span>
                <b>{tag.name}</b>
                <small>{describeTag(tag)}</small>
              </span>
            </button>
            <IconButton icon="close" label={`Remove the name ${tag.name}`} onClick={() => remove(tag)} />
          </li>
        )}
      </LongList>
      <form class="inline" onSubmit={submitted(saveOrAsk)}>
        <input
          aria-label="Name for this version"
          placeholder="Name this version"
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <button disabled={!name.trim()}>Save</button>
      </form>
      {replaced && (
        <Confirm
          title={`There is a version “${replaced.name}” already`}
          choices={{ "Move the name here": save }}
          onClose={() => setReplaced(undefined)}
        >
          It was named by {describeTag(replaced)}. That version would be left without a name.
        </Confirm>
      )}
    </section>
  );
}

export function PastBanner({ session }: { session: Session }): JSX.Element {
  const label = session.replay.value?.label;
  return (
    <div class="card banner past">
      <p>
        You are looking at the past{label ? ": " : "."}
        {label && <b>{label}</b>}
      </p>
      <div class="actions">
        <button type="button" class="primary" onClick={() => session.seek(undefined)}>
          Back to the present
        </button>
        <button type="button" aria-label="Compare with the present" onClick={() => compareWithPresent(session)}>
          Compare
        </button>
        <button
          type="button"
          aria-label="Restore this version"
          disabled={session.readOnly !== undefined}
          onClick={() => restoreShown(session)}
        >
          Restore
        </button>
        <button type="button" aria-label="Branch from this version" onClick={() => branchFromShown(session)}>
          Branch
        </button>
      </div>
    </div>
  );
}
