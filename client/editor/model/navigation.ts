// Which page shows, and the opening and closing of documents. `/` lists them, and `/?doc=NAME` opens one.
import { signal } from "@preact/signals";
import { GeoComplexError, type EditableGeoComplex } from "../../../core/index.js";
import { openDocument } from "../../browser.js";
import { closeNotices, notifyError } from "./notices.js";
import { Session } from "./session.js";
import { isGuest, recall, remember, storageOptions, userName } from "./settings.js";
import { messageOf } from "./text.js";

export type Route =
  | { page: "start" }
  | { page: "opening"; name: string; fraction?: number }
  | { page: "failed"; name: string; code?: string; message: string }
  | { page: "document"; session: Session };

interface Opening {
  dimension?: number;
  salvage?: boolean;
  build?: (complex: EditableGeoComplex) => void;
}

export const route = signal<Route>({ page: "start" });

// Relative to the page, so that the editor also works below a path of a proxy.
const relayUrl = () => new URL(".", location.href).href.replace(/^http/, "ws").replace(/\/$/, "");

export const tokenFor = (name: string): string | undefined => recall(`token:${name}`) ?? sessionTokens.get(name);
const sessionTokens = new Map<string, string>();

export function addressOf(name?: string, { guest = isGuest, token = "" } = {}): string {
  const query = [
    name !== undefined && `doc=${encodeURIComponent(name)}`,
    token && `token=${encodeURIComponent(token)}`,
    guest && "guest",
  ].filter(Boolean);
  return new URL(query.length > 0 ? `?${query.join("&")}` : ".", location.href).href;
}

/** The stem with a random ending, so that two people's "house" are two documents on one relay. */
export function freshName(stem: string): string {
  const ending = Array.from(
    crypto.getRandomValues(new Uint8Array(5)),
    (byte) => "abcdefghjkmnpqrstuvwxyz23456789"[byte % 31],
  );
  const clean = [...stem.normalize("NFC").replace(/[^\p{L}\p{N}_]+/gu, "-")].slice(0, 40).join("");
  return `${clean.replace(/^-|-$/g, "") || "document"}-${ending.join("")}`;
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

async function show(name: string | undefined, { build, ...options }: Opening = {}): Promise<void> {
  if (!(await leave())) return;
  closeNotices();
  document.title = name === undefined ? "geocomplex" : `${name} · geocomplex`;
  if (name === undefined) return void (route.value = { page: "start" });
  let opening: Route = (route.value = { page: "opening", name });
  try {
    const opened = await openDocument({
      ...storageOptions,
      ...options,
      name,
      url: relayUrl(),
      token: () => tokenFor(name),
      authorName: userName.peek(),
      connect: recall(`offline:${name}`, "sessionStorage") === undefined,
      onProgress: ({ done, total }) => {
        if (route.peek() === opening) opening = route.value = { page: "opening", name, fraction: done / total };
      },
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

export function keepToken(name: string, token: string): void {
  sessionTokens.set(name, token);
  remember(`token:${name}`, token);
}

/** Shows what the address bar names. */
export function followAddress(): void {
  const query = new URLSearchParams(location.search);
  const [name, token] = [query.get("doc") || undefined, query.get("token")];
  if (name !== undefined && token) {
    keepToken(name, token);
    // A token is a key: keep it out of the browser's history and of screenshots.
    history.replaceState(null, "", addressOf(name));
  }
  void show(name);
}
