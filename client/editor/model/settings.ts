// What the editor remembers between visits, apart from the documents.
import { effect, signal } from "@preact/signals";
import { hashText } from "./colouring.js";

const NAMES = [
  "Heron",
  "Otter",
  "Lynx",
  "Wren",
  "Ibex",
  "Marten",
  "Finch",
  "Puffin",
  "Gecko",
  "Tapir",
  "Orca",
  "Stoat",
];
const USER_COLOURS = ["#c2410c", "#0f766e", "#7e22ce", "#be185d", "#4d7c0f", "#a16207", "#0e7490", "#b91c1c"];

/** A window opened with `?guest` acts as another device: it has its own storage, author and name. */
export const isGuest = new URLSearchParams(location.search).has("guest");
export const storageOptions = isGuest ? { directory: "guest" } : {};

type Area = "localStorage" | "sessionStorage";
const keyOf = (key: string) => `geocomplex:${isGuest ? "guest:" : ""}${key}`;

// A browser may forbid storage or run out of it. The editor then merely forgets.
export function recall(key: string, area: Area = "localStorage"): string | undefined {
  try {
    return window[area].getItem(keyOf(key)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: string | undefined, area: Area = "localStorage"): void {
  try {
    if (value === undefined) window[area].removeItem(keyOf(key));
    else window[area].setItem(keyOf(key), value);
  } catch {
    return;
  }
}

export const userName = signal(recall("name") ?? NAMES[Math.floor(Math.random() * NAMES.length)]);
effect(() => remember("name", userName.value));

export const colourOfUser = (name: string): string => USER_COLOURS[hashText(name) % USER_COLOURS.length];

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
export const dark = signal(recall("theme") ? recall("theme") === "dark" : prefersDark.matches);
prefersDark.addEventListener("change", () => recall("theme") ?? (dark.value = prefersDark.matches));
effect(() => void (document.documentElement.dataset.theme = dark.value ? "dark" : "light"));

/** Choosing what the system prefers goes back to following the system. */
export function toggleTheme(): void {
  dark.value = !dark.value;
  remember("theme", dark.value === prefersDark.matches ? undefined : dark.value ? "dark" : "light");
}
