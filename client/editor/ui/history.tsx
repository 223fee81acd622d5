import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { HistoryEntry, Tag } from "../../../core/index.js";
import { revert } from "../model/commands.js";
import { colourOfAuthor } from "../model/people.js";
import type { Session } from "../model/session.js";
import { authorOf, formatNumber, formatTime } from "../model/text.js";
import { showEntry, showTag } from "../model/versions.js";
import { AmendForm } from "./amend-form.js";
import { IconButton, LongList, Slider } from "./controls.js";
import { describeTag, NamedVersions } from "./versions.js";

/** A replay takes about this many milliseconds, however long the history is. */
const REPLAY_TIME = 8000;

interface ReplayProps {
  session: Session;
  length: number;
  position: number;
  /** The named versions, each with the step that it follows. */
  marks: { tag: Tag; step: number }[];
}

function Replay({ session, length, position, marks }: ReplayProps): JSX.Element {
  const [playing, setPlaying] = useState(false);
  const seek = (to: number) => session.seek(to >= length ? undefined : to);
  useEffect(() => {
    if (!playing) return;
    if (position >= length) return setPlaying(false);
    const pause = Math.max(40, Math.min(700, REPLAY_TIME / length));
    const timer = setTimeout(() => seek(position + Math.ceil((length * pause) / REPLAY_TIME - 1e-9)), pause);
    return () => clearTimeout(timer);
  }, [playing, position, length]);
  const toggle = () => {
    if (!playing && position >= length) seek(0);
    setPlaying(!playing);
  };
  return (
    <div class="replay">
      <IconButton
        icon={playing ? "pause" : "play"}
        label={playing ? "Pause" : "Replay the construction"}
        disabled={length === 0}
        onClick={toggle}
      />
      <div class="track">
        <Slider label="Step of the history" value={position} max={length} step={1} onInput={seek} />
        <div class="marks">
          {marks.map(({ tag, step }) => (
            <button
              type="button"
              key={tag.name}
              aria-label={`Go to ${tag.name}`}
              title={`${tag.name}, ${describeTag(tag)}`}
              style={{ left: `${(100 * step) / length}%` }}
              onClick={() => showTag(session, tag)}
            />
          ))}
        </div>
      </div>
      <span class="faint">
        {formatNumber(position)}/{formatNumber(length)}
      </span>
    </div>
  );
}

export function History({ session }: { session: Session }): JSX.Element {
  const [selected, setSelected] = useState<string>();
  const { complex } = session;
  // The list follows the present even while the view shows the past.
  void session.logRevision.value;
  const entries = complex.history();
  const tags = complex.tags();
  const stepAfter = (id: string | undefined) => entries.findLastIndex((entry) => entry.id === id) + 1;
  const marks = tags.map((tag) => ({ tag, step: stepAfter(tag.entry) }));
  const past = session.replay.value;
  const shownEntry = past?.entry ?? tags.find(({ version }) => version === past?.version)?.entry ?? past?.version;
  const position = past ? stepAfter(shownEntry) : entries.length;

  const row = (index: number) => {
    const entry: HistoryEntry = entries[index];
    const classes = ["entry", !entry.active && "undone", index >= position && "ahead"].filter(Boolean).join(" ");
    const select = () => {
      setSelected(entry.id);
      showEntry(session, index);
    };
    const revertNow = () => {
      session.seek(undefined);
      revert(session, entry);
    };
    return (
      <li key={entry.id} class={classes} aria-current={index === position - 1 ? "step" : undefined}>
        <button type="button" class="row" onClick={select}>
          <i class="swatch round" style={{ background: colourOfAuthor(entry.author) }} />
          <span>
            <b>{entry.label}</b>
            <small>
              {authorOf(entry)} · {formatTime(entry.time)}
              {!entry.active && " · undone"}
            </small>
            {marks.flatMap(({ tag, step }) => (step === index + 1 ? [<span class="badge">{tag.name}</span>] : []))}
          </span>
        </button>
        {entry.active && (
          <button type="button" class="link" aria-label={`Revert ${entry.label}`} onClick={revertNow}>
            Revert
          </button>
        )}
        {entry.active && entry.id === selected && (
          <AmendForm key={String(entry.amendedBy)} session={session} entry={entry} />
        )}
      </li>
    );
  };

  return (
    <>
      <section>
        <Replay session={session} length={entries.length} position={position} marks={marks} />
      </section>
      <NamedVersions session={session} tags={tags} />
      <section>
        <h3>Edits, newest first</h3>
        {entries.length === 0 && <p class="note">Every edit will be listed here, with its author.</p>}
        <LongList items={entries.map((_, index) => entries.length - 1 - index)} page={60}>
          {row}
        </LongList>
      </section>
    </>
  );
}
