// What the editor remembers between visits, apart from the documents.
import { effect, signal } from "@preact/signals";

/** A window opened with `?guest` acts as another device: it has its own storage, author and name. */
export const isGuest = new URLSearchParams(location.search).has("guest");
export const storageOptions = isGuest ? { directory: "guest" } : {};

const keyOf = (key: string) => `geocomplex:${isGuest ? "guest:" : ""}${key}`;

/** A browser may forbid storage or run out of it. What it would not take is kept here, for as long as the page is open. */
const unstored = new Map<string, string | undefined>();

export function recall(key: string): string | undefined {
  if (unstored.has(key)) return unstored.get(key);
  try {
    return localStorage.getItem(keyOf(key)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(keyOf(key));
    else localStorage.setItem(keyOf(key), value);
    unstored.delete(key);
  } catch {
    unstored.set(key, value);
  }
}

/** Calls `listener` when another tab has changed the setting. Gives a function that stops it. */
export function onRemembered(key: string, listener: () => void): () => void {
  const check = (event: StorageEvent) => event.key === keyOf(key) && listener();
  addEventListener("storage", check);
  return () => removeEventListener("storage", check);
}

/** Until a person has given a name, they go by a number that all their tabs share. */
function standInName(): string {
  if (!recall("stand-in")) remember("stand-in", `Guest ${1000 + Math.floor(Math.random() * 9000)}`);
  return recall("stand-in")!;
}

export const hasName = signal(recall("name") !== undefined);
export const userName = signal(recall("name") ?? standInName());

/** Without a name, keeps the present one and asks no more. */
export function setUserName(name = ""): void {
  remember("name", (userName.value = name.trim().slice(0, 60) || userName.value));
  hasName.value = true;
}
onRemembered("name", () => setUserName(recall("name")));

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
export const dark = signal(recall("theme") ? recall("theme") === "dark" : prefersDark.matches);
prefersDark.addEventListener("change", () => recall("theme") ?? (dark.value = prefersDark.matches));
effect(() => void (document.documentElement.dataset.theme = dark.value ? "dark" : "light"));

/** Choosing what the system prefers goes back to following the system. */
export function toggleTheme(): void {
  dark.value = !dark.value;
  remember("theme", dark.value === prefersDark.matches ? undefined : dark.value ? "dark" : "light");
}
