// Opening a document with this device's token, and the choices that keep it from connecting.
import { openDocument, type GeoDocument, type OpenOptions } from "../../browser.js";
import { mayHoldRefusedEdits, noteRefusedEdits, rulesOutWriting, tokenFor } from "./access.js";
import { relayUrl } from "./relay.js";
import { recall, remember, storageOptions, userName } from "./settings.js";

export const offlineKey = (name: string): string => `offline:${name}`;

/** "Work offline" holds for every tab of this device, and until it is switched off. */
export const worksOffline = (name: string): boolean => recall(offlineKey(name)) !== undefined;

export const setWorksOffline = (name: string, offline: boolean): void =>
  remember(offlineKey(name), offline ? "" : undefined);

/** Whether connecting now could send edits that the relay has refused before. A relay may change its mind without a new token. */
export const awaitsConsent = ({ name, status }: GeoDocument): boolean =>
  mayHoldRefusedEdits(name) && status.unsynced > 0 && !rulesOutWriting(tokenFor(name));

export async function openHere(name: string, options: Partial<OpenOptions> = {}): Promise<GeoDocument> {
  // The token stays as it is now. A better one that another tab takes must not send this tab's edits unasked.
  const token = tokenFor(name);
  const common = { ...storageOptions, ...options, name, url: relayUrl(), token, authorName: userName.peek() };
  const document = await openDocument({ ...common, connect: false }).catch((error) => {
    if (error?.code !== "not-found") throw error;
    // The device has nothing of it yet, and so nothing to hold back.
    setWorksOffline(name, false);
    return openDocument(common);
  });
  if (document.status.unsynced === 0) noteRefusedEdits(name, false);
  if (!worksOffline(name) && !awaitsConsent(document)) document.connect();
  return document;
}
