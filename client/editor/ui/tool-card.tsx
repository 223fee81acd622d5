// The card of the chosen tool: how to use it with the pointer, and the same edit as numbers.
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Draft } from "../model/drafts.js";
import type { Session, ToolName } from "../model/session.js";
import { formatPoint, parseNumbers, parsePoints, tidy } from "../model/text.js";
import { axisVector, boundsOf, centreOf, extentAlong, length, resize, type Vec } from "../model/vectors.js";
import { canDraw, TOOLS } from "../tools/index.js";
import type { Viewport } from "../view/viewport.js";
import { CommitField, Slider, submitted, Switch } from "./controls.js";

type Fields = Record<string, string>;

interface Form {
  verb: string;
  initial: (session: Session) => Fields;
  /** The draft, or what is wrong with the fields. */
  read: (fields: Fields, session: Session) => Draft | string;
}

/** The box around the selection, or else around the document. */
function targetBounds({ complex, selection }: Session) {
  const boxes = selection.value.length > 0 ? selection.value.map((id) => complex.bounds(id)) : [complex.bounds()];
  const corners = boxes.flatMap((box) => (box ? [box.min, box.max] : []));
  return boundsOf(corners.length > 0 ? corners : [resize([], complex.dimension)]);
}

const numbers = (label: string, count: number) => `${label} takes ${count === 1 ? "one number" : `${count} numbers`}.`;
const selected = ({ selection }: Session) => (selection.value.length > 0 ? selection.value : undefined);

function pathForm(kind: "polygon" | "divide", verb: string, sample: Vec[]): Form {
  return {
    verb,
    initial: ({ complex }) => ({
      Points: sample.map((point) => formatPoint(resize(point, complex.dimension))).join("; "),
    }),
    read(fields, session) {
      const { dimension } = session.complex;
      const points = parsePoints(fields.Points, dimension);
      if (!points) return `Give points of ${dimension} numbers, with semicolons between them.`;
      return kind === "polygon" ? { kind, points } : { kind, points, faces: selected(session) };
    },
  };
}

const FORMS: Partial<Record<ToolName, Form>> = {
  box: {
    verb: "Add box",
    initial: ({ complex: { dimension } }) => ({
      From: formatPoint(resize([], dimension)),
      To: formatPoint(dimension > 3 ? Array(dimension).fill(1) : resize([6, 4, 3], dimension)),
    }),
    read(fields, { complex: { dimension } }) {
      const [from, to] = [parseNumbers(fields.From, dimension), parseNumbers(fields.To, dimension)];
      return from && to ? { kind: "box", ...boundsOf([from, to]) } : numbers("Each corner", dimension);
    },
  },
  polygon: pathForm("polygon", "Add polygon", [[0], [4], [0, 3]]),
  divide: pathForm("divide", "Divide", [[0, 2], [3, 2], [3]]),
  cut: {
    verb: "Cut",
    initial(session) {
      const normal = axisVector(0, session.complex.dimension);
      const plane = session.slice.peek() ?? { normal, offset: centreOf(targetBounds(session))[0] };
      return { Normal: formatPoint(plane.normal), Offset: formatPoint([plane.offset]) };
    },
    read(fields, session) {
      const { dimension } = session.complex;
      const [normal, offset] = [parseNumbers(fields.Normal, dimension), parseNumbers(fields.Offset, 1)];
      if (!normal || !offset) return normal ? numbers("The offset", 1) : numbers("The normal", dimension);
      if (length(normal) === 0) return "The normal cannot be zero.";
      return { kind: "cut", normal, offset: offset[0], cells: selected(session) };
    },
  },
  extrude: {
    verb: "Extrude",
    initial: ({ complex: { dimension } }) => ({ By: formatPoint(axisVector(dimension - 1, dimension)) }),
    read(fields, session) {
      const { dimension } = session.complex;
      const [vector, cells] = [parseNumbers(fields.By, dimension), selected(session)];
      if (!vector) return numbers("The vector", dimension);
      return cells ? { kind: "extrude", cells, vector } : "Select what you want to extrude.";
    },
  },
};

function OffsetSlider({
  session,
  draft,
  set,
}: {
  session: Session;
  draft: Draft | string;
  set: (text: string) => void;
}) {
  if (typeof draft === "string" || draft.kind !== "cut") return null;
  const [min, max] = extentAlong(targetBounds(session), draft.normal);
  return (
    <Slider
      label="Slide the cut"
      {...{ min, max }}
      value={draft.offset}
      onInput={(value) => set(String(tidy(value)))}
    />
  );
}

function TypedForm({ session, form }: { session: Session; form: Form }): JSX.Element {
  const [fields, setFields] = useState(() => form.initial(session));
  const draft = form.read(fields, session);
  const invalid = typeof draft === "string";
  const preview = () => void (session.draft.value = invalid ? undefined : draft);
  useLayoutEffect(preview, [fields]);
  // A new selection moves a preview that is showing, but does not bring back one that has been applied.
  useLayoutEffect(
    () => void ((session.draft.peek() || session.selection.peek().length > 0) && preview()),
    [session.selection.value],
  );
  // The slice is the preview of a cut, so the numbers follow when its own controls move it.
  const slice = form === FORMS.cut ? session.slice.value : undefined;
  useLayoutEffect(() => void (slice && !("kind" in slice) && setFields(form.initial(session))), [slice]);
  useLayoutEffect(() => () => void (session.draft.value = undefined), []);
  return (
    <form onSubmit={submitted(() => invalid || session.commit(draft))}>
      {Object.entries(fields).map(([label, text]) => (
        <label class="field" key={label}>
          <span>{label}</span>
          <input
            value={text}
            spellcheck={false}
            onInput={(event) => setFields({ ...fields, [label]: event.currentTarget.value })}
          />
        </label>
      ))}
      <OffsetSlider session={session} draft={draft} set={(Offset) => setFields({ ...fields, Offset })} />
      {invalid && <p class="note">{draft}</p>}
      <button class="primary" disabled={invalid}>
        {form.verb}
        {!invalid && draft.kind === "cut" && (draft.cells ? " the selection" : " everything")}
      </button>
    </form>
  );
}

function PathButtons({ session, viewport }: { session: Session; viewport?: Viewport }) {
  const draft = session.draft.value;
  if (!draft || !("points" in draft)) return null;
  return (
    <div class="actions">
      <button type="button" class="primary" onClick={() => viewport?.tool.finish?.()}>
        Finish
      </button>
      <button type="button" onClick={() => viewport?.cancel()}>
        Cancel
      </button>
    </div>
  );
}

export function ToolCard({ session, viewport }: { session: Session; viewport?: Viewport }): JSX.Element | null {
  const [typing, setTyping] = useState(false);
  const name = session.tool.value;
  const [form, { hint, label }, { dimension }] = [FORMS[name], TOOLS[name], session.complex];
  if (session.locked) return null;
  if (!form) return <p class="hint">{hint}</p>;
  const pointing = canDraw(dimension);
  const setHeight = (text: string) =>
    (session.boxHeight.value = parseNumbers(text, 1)?.[0] ?? session.boxHeight.peek());
  return (
    <div class="card tool-card" role="group" aria-label={`${label} tool`}>
      <p>
        <b>{label}</b>
        {pointing && `: ${hint[0].toLowerCase()}${hint.slice(1)}`}
        {pointing && name === "cut" && session.selection.value.length > 0 && " Only the selection is cut."}
      </p>
      {dimension === 3 && name === "box" && !typing && (
        <label class="field">
          <span>Height</span>
          <CommitField label="Height" value={String(session.boxHeight.value)} onCommit={setHeight} />
        </label>
      )}
      {dimension === 3 && name === "cut" && !typing && (
        <Switch
          label="Keep the cut upright"
          on={session.uprightCut.value}
          onChange={(on) => (session.uprightCut.value = on)}
        />
      )}
      {typing || !pointing ? (
        <TypedForm key={name} session={session} form={form} />
      ) : (
        <PathButtons session={session} viewport={viewport} />
      )}
      {pointing && (
        <button type="button" class="link" aria-expanded={typing} onClick={() => setTyping(!typing)}>
          {typing ? "Hide numbers" : "Type numbers instead"}
        </button>
      )}
    </div>
  );
}
