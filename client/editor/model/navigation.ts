// Which page shows, and the opening and closing of documents. `/` lists them, and `/?doc=NAME` opens one.
import { signal } from "@preact/signals";
import { GeoComplexError, type EditableGeoComplex } from "../../../core/index.js";
import { offerToken } from "./access.js";
import { titleFromName } from "./cards.js";
import { openHere } from "./connection.js";
import { closeNotices, notify, notifyError } from "./notices.js";
import { Session } from "./session.js";
import { isGuest } from "./settings.js";
import { messageOf } from "./text.js";

export type Route =
  | { page: "start" }
  | { page: "opening"; name: string; fraction?: number }
  | { page: "failed"; name: string; code?: string; message: string }
  | { page: "document"; session: Session };

interface Opening {
  dimension?: number;
  /** What a link says. It counts only if neither the device nor the relay has the document yet. */
  linkedDimension?: number;
  salvage?: boolean;
  build?: (complex: EditableGeoComplex) => void;
}

export const route = signal<Route>({ page: "start" });

export function addressOf(name?: string, { guest = isGuest, token = "", dimension = 0 } = {}): string {
  const query = [
    name !== undefined && `doc=${encodeURIComponent(name)}`,
    dimension && `dim=${dimension}`,
    token && `token=${encodeURIComponent(token)}`,
    guest && "guest",
  ].filter(Boolean);
  return new URL(query.length > 0 ? `?${query.join("&")}` : ".", location.href).href;
}

/** Closes the open document. If its edits cannot be saved, it stays open and this returns false. */
export async function leave(): Promise<boolean> {
  const current = route.peek();
  if (current.page !== "document") return true;
  try {
    await current.session.close();
    route.value = { page: "opening", name: current.session.document.name };
    return true;
  } catch (error) {
    notifyError(error);
    history.replaceState(null, "", addressOf(current.session.document.name));
    return false;
  }
}

const breathe = () => new Promise((resume) => setTimeout(resume));

async function show(name: string | undefined, { build, linkedDimension, ...options }: Opening = {}): Promise<void> {
  if (!(await leave())) return;
  closeNotices();
  document.title = name === undefined ? "geocomplex" : `${titleFromName(name)} · geocomplex`;
  if (name === undefined) return void (route.value = { page: "start" });
  let opening: Route = (route.value = { page: "opening", name });
  try {
    const onProgress = ({ done, total }: { done: number; total: number }) => {
      if (route.peek() === opening) opening = route.value = { page: "opening", name, fraction: done / total };
    };
    const opened = await openHere(name, { ...options, onProgress }).catch((error) => {
      if (error?.code !== "not-found" || !linkedDimension) throw error;
      return openHere(name, { dimension: linkedDimension });
    });
    build?.(opened.complex);
    // Opening, indexing the attributes and the first frame each take a while in a large document.
    await breathe();
    const session = new Session(opened);
    await breathe();
    // The user may have gone elsewhere meanwhile.
    if (route.peek() === opening) route.value = { page: "document", session };
    else await session.close();
  } catch (error) {
    const code = error instanceof GeoComplexError ? error.code : undefined;
    if (route.peek() === opening) route.value = { page: "failed", name, code, message: messageOf(error) };
  }
}

/** Opens a document, or without a name the start page. */
export async function go(name?: string, opening?: Opening): Promise<void> {
  if (addressOf(name) !== location.href) history.pushState(null, "", addressOf(name));
  await show(name, opening);
}

/** Shows what the address bar names. */
export async function followAddress(): Promise<void> {
  const query = new URLSearchParams(location.search);
  const [name, token] = [query.get("doc") || undefined, query.get("token")];
  let refusal: string | undefined;
  if (token) {
    // A token is a key: keep it out of the browser's history and of screenshots.
    history.replaceState(null, "", addressOf(name));
    if (name !== undefined && route.peek().page === "start") route.value = { page: "opening", name };
    refusal = await offerToken(token, name);
  }
  await show(name, { linkedDimension: Number(query.get("dim")) });
  if (refusal) notify({ text: refusal });
}
