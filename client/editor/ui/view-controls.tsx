import type { JSX } from "preact";
import { cssColour, RAMP } from "../model/colouring.js";
import { cellCount } from "../model/cells.js";
import type { Session } from "../model/session.js";
import { capital, formatNumber, noun } from "../model/text.js";
import { canDraw, chooseLevel } from "../tools/index.js";
import { VIEWS } from "../view/camera.js";
import type { Viewport } from "../view/viewport.js";
import { IconButton, LongList, Slider, Switch } from "./controls.js";

export function LevelPicker({ session }: { session: Session }): JSX.Element {
  return (
    <div class="card segments" role="group" aria-label="What a click selects">
      {Array.from({ length: session.complex.dimension + 1 }, (_, dim) => (
        <button
          type="button"
          key={dim}
          title={`Select ${noun(dim, 2)} (${dim})`}
          aria-pressed={session.level.value === dim}
          onClick={() => chooseLevel(session, dim)}
        >
          {capital(noun(dim, 2))}
        </button>
      ))}
    </div>
  );
}

function LegendItems({ session }: { session: Session }) {
  void session.revision.value;
  const legend = session.colouring.value.legend();
  if (!legend) return null;
  if (legend.kind === "ramp") {
    return (
      <div class="ramp">
        <span>{formatNumber(legend.min)}</span>
        <i style={{ background: `linear-gradient(to right, ${RAMP.map(cssColour).join()})` }} />
        <span>{formatNumber(legend.max)}</span>
      </div>
    );
  }
  return (
    <LongList items={legend.items} page={8}>
      {({ label, colour, cells }) => (
        <li key={label}>
          <button type="button" class="row" title={`Select all: ${label}`} onClick={() => session.select(cells)}>
            <i class="swatch" style={{ background: cssColour(colour) }} />
            <span>{label}</span>
            <small>{formatNumber(cells.size)}</small>
          </button>
        </li>
      )}
    </LongList>
  );
}

export function Legend({ session }: { session: Session }): JSX.Element | null {
  void session.revision.value;
  const chosen = session.colourKey.value;
  const keys = [...new Set([...session.colouring.value.keys(), ...(chosen === undefined ? [] : [chosen])])];
  if (keys.length === 0 || cellCount(session.shown.value) === 0) return null;
  return (
    <div class="card legend">
      <label>
        Colour by
        <select onChange={({ currentTarget }) => session.chooseColourKey(keys[currentTarget.selectedIndex - 1])}>
          <option selected={chosen === undefined}>cell</option>
          {keys.map((key) => (
            <option key={key} selected={key === chosen}>
              {key}
            </option>
          ))}
        </select>
      </label>
      <LegendItems key={chosen} session={session} />
    </div>
  );
}

function Turning({ session }: { session: Session }): JSX.Element {
  const turning = session.turning.value;
  const turnTo = (angle: number) => {
    session.turning.value = false;
    session.turn.value = angle;
  };
  return (
    <span class="group">
      <IconButton
        icon={turning ? "pause" : "play"}
        label={turning ? "Stop turning" : "Keep turning"}
        onClick={() => (session.turning.value = !turning)}
      />
      Turn
      <Slider
        label="Turn through the higher dimensions"
        value={session.turn.value}
        max={2 * Math.PI}
        onInput={turnTo}
      />
    </span>
  );
}

export function ViewControls({ session, viewport }: { session: Session; viewport?: Viewport }): JSX.Element {
  const { dimension } = session.complex;
  const look = (view: keyof typeof VIEWS) => {
    viewport?.camera.turnTo(VIEWS[view]);
    viewport?.fit();
  };
  return (
    <div class="card view-controls" role="group" aria-label="View">
      <IconButton icon="fit" label="Fit in view (F)" onClick={() => viewport?.fit(session.selection.peek())} />
      {dimension === 3 && (
        <span class="segments">
          {(["corner", "top", "front", "side"] as const).map((view) => (
            <button type="button" key={view} onClick={() => look(view)}>
              {view === "corner" ? "3D" : capital(view)}
            </button>
          ))}
        </span>
      )}
      {dimension > 3 && <Turning session={session} />}
      {canDraw(dimension) && (
        <Switch label="Snap" on={session.snapping.value} onChange={(on) => (session.snapping.value = on)} />
      )}
      {dimension >= 3 && (
        <>
          <Switch
            label="See through"
            on={session.seeThrough.value}
            onChange={(on) => (session.seeThrough.value = on)}
          />
          <span class="group">
            Explode
            <Slider
              label="Explode"
              value={session.explode.value}
              max={1}
              onInput={(value) => (session.explode.value = value)}
            />
          </span>
        </>
      )}
    </div>
  );
}
