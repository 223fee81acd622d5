// What the editor remembers between visits, apart from the documents.
import { effect, signal } from "@preact/signals";
import { hashText } from "./colouring.js";

/** The names that newcomers get, each with a colour of its own. */
const ANIMALS = Object.entries({
  Heron: "#0e7490",
  Otter: "#a16207",
  Lynx: "#c2410c",
  Gecko: "#4d7c0f",
  Ibex: "#7e22ce",
  Finch: "#be185d",
  Puffin: "#b91c1c",
  Orca: "#475569",
  Tapir: "#0f766e",
  Wren: "#a21caf",
});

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

// A guest draws from the other half of the list, so that two windows never look like one person.
const half = ANIMALS.length / 2;
export const userName = signal(recall("name") ?? ANIMALS[Math.floor(Math.random() * half) + (isGuest ? half : 0)][0]);
effect(() => remember("name", userName.value));

export const colourOfUser = (name: string): string =>
  (ANIMALS.find(([animal]) => animal === name) ?? ANIMALS[hashText(name) % ANIMALS.length])[1];

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
export const dark = signal(recall("theme") ? recall("theme") === "dark" : prefersDark.matches);
prefersDark.addEventListener("change", () => recall("theme") ?? (dark.value = prefersDark.matches));
effect(() => void (document.documentElement.dataset.theme = dark.value ? "dark" : "light"));

/** Choosing what the system prefers goes back to following the system. */
export function toggleTheme(): void {
  dark.value = !dark.value;
  remember("theme", dark.value === prefersDark.matches ? undefined : dark.value ? "dark" : "light");
}
