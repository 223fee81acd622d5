import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { HistoryEntry } from "../../../core/index.js";
import { revert } from "../model/commands.js";
import type { Session } from "../model/session.js";
import { colourOfUser } from "../model/settings.js";
import { authorOf, formatNumber, formatTime } from "../model/text.js";
import { IconButton, LongList, Slider, submitted } from "./controls.js";

/** A replay takes about this many milliseconds, however long the history is. */
const REPLAY_TIME = 8000;

function Replay({ session, length, position }: { session: Session; length: number; position: number }): JSX.Element {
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
      <Slider label="Step of the history" value={position} max={length} step={1} onInput={seek} />
      <span class="faint">
        {formatNumber(position)}/{formatNumber(length)}
      </span>
    </div>
  );
}

export function History({ session }: { session: Session }): JSX.Element {
  const [name, setName] = useState("");
  const { complex } = session;
  // The list follows the present even while the view shows the past.
  void [session.revision.value, session.conflicts.value];
  const entries = complex.history();
  const position = session.replay.value?.position ?? entries.length;
  const tags = complex.tags();
  const show = (index: number) => session.seek(index + 1 >= entries.length ? undefined : index + 1);
  const nameVersion = () => {
    const entry = entries[position - 1];
    // Naming the past changes no cell, so it needs no return to the present.
    if (session.attempt(() => complex.tag(name.trim(), entry.id), { inPast: true })) setName("");
  };

  const row = (index: number) => {
    const entry: HistoryEntry = entries[index];
    const classes = ["entry", !entry.active && "undone", index >= position && "ahead"].filter(Boolean).join(" ");
    const revertNow = () => {
      session.seek(undefined);
      revert(session, entry);
    };
    return (
      <li key={entry.id} class={classes} aria-current={index === position - 1 ? "step" : undefined}>
        <button type="button" class="row" onClick={() => show(index)}>
          <i class="swatch round" style={{ background: colourOfUser(authorOf(entry)) }} />
          <span>
            <b>{entry.label}</b>
            <small>
              {authorOf(entry)} · {formatTime(entry.time)}
              {!entry.active && " · undone"}
            </small>
          </span>
        </button>
        {entry.active && (
          <button type="button" class="link" aria-label={`Revert ${entry.label}`} onClick={revertNow}>
            Revert
          </button>
        )}
      </li>
    );
  };

  return (
    <>
      <section>
        <Replay session={session} length={entries.length} position={position} />
      </section>
      <section>
        <h3>Named versions</h3>
        <LongList items={tags} class="cells">
          {(tag) => (
            <li key={tag.name}>
              <button type="button" class="row" onClick={() => show(entries.findIndex(({ id }) => id === tag.entry))}>
                {tag.name}
              </button>
            </li>
          )}
        </LongList>
        <form class="inline" onSubmit={submitted(nameVersion)}>
          <input
            aria-label="Name for this version"
            placeholder="Name this version"
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
          <button disabled={position === 0 || !name.trim()}>Save</button>
        </form>
      </section>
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
