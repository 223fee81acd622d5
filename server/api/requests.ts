// Reads what an HTTP request brings: its token, its parameters and its body.
import type { IncomingMessage } from "node:http";
import { quoted } from "../../core/base/arguments.js";
import { GeoComplexError, refuse } from "../../core/base/errors.js";
import { isRecord } from "../../core/base/json.js";

const MAX_JSON_BYTES = 64 << 10;

/** The kind of value that each parameter of a route has. One of "texts" may be given several times. */
export type ParameterKinds = Record<string, "text" | "texts" | "number" | "switch">;
export type Parameters = Record<string, string | string[] | number | boolean | undefined>;

export const bearerOf = ({ headers }: IncomingMessage): string | undefined =>
  /^Bearer +(\S.*)$/i.exec(headers.authorization ?? "")?.[1];

/** With `isLenient`, unknown parameters are passed over. Otherwise a misspelt `at` would give another version. */
export function parametersOf(query: string, kinds: ParameterKinds, isLenient = false): Parameters {
  const parameters: Parameters = {};
  const given = new URLSearchParams(query);
  for (const key of new Set(given.keys())) {
    if (!Object.hasOwn(kinds, key)) {
      if (isLenient) continue;
      const known = Object.keys(kinds).join(", ") || "none";
      refuse("invalid-argument", `There is no parameter ${quoted(key)}. This route takes: ${known}.`);
    }
    const texts = given.getAll(key);
    if (texts.length > 1 && kinds[key] !== "texts") refuse("invalid-argument", `The parameter ${key} is given twice.`);
    const readers = { texts: () => texts, text: () => texts[0], number: numberIn, switch: switchIn };
    parameters[key] = readers[kinds[key]](key, texts[0]);
  }
  return parameters;
}

const numberIn = (key: string, text: string): number =>
  text.trim() && Number.isFinite(Number(text)) ? Number(text) : refuse("invalid-argument", `${key} must be a number.`);

const switchIn = (key: string, text: string): boolean =>
  /^(|1|true|0|false)$/.test(text)
    ? /^(|1|true)$/.test(text)
    : refuse("invalid-argument", `${key} must be true or false.`);

/** `onBytes` hears of each piece, and may throw. After a refusal the rest of the body is read and dropped. */
export function readBody(
  request: IncomingMessage,
  maxBytes: number,
  onBytes?: (count: number) => void,
): Promise<Uint8Array[]> {
  const checkSize = (bytes: number): void => {
    if (bytes > maxBytes) refuse("limit-exceeded", `The relay's limit for this body is ${maxBytes} bytes.`);
  };
  return new Promise((resolve, reject) => {
    const { "content-length": length, "content-encoding": encoding = "identity" } = request.headers;
    if (encoding !== "identity") refuse("unknown-format", "Send the body as it is, without a Content-Encoding.");
    checkSize(Number(length));
    const pieces: Uint8Array[] = [];
    let size = 0;
    const take = (piece: Buffer): void => {
      try {
        checkSize((size += piece.length));
        onBytes?.(piece.length);
        pieces.push(piece);
      } catch (error) {
        request.off("data", take);
        pieces.length = 0;
        reject(error);
      }
    };
    const cutShort = (): void => reject(new GeoComplexError("invalid-argument", "The body was cut short."));
    if (request.destroyed) return cutShort();
    request.on("data", take).on("error", cutShort).on("close", cutShort);
    request.on("end", () => resolve(pieces));
  });
}

export async function readJson(request: IncomingMessage): Promise<Record<string, unknown>> {
  const text = new TextDecoder().decode(Buffer.concat(await readBody(request, MAX_JSON_BYTES)));
  try {
    const value: unknown = JSON.parse(text);
    if (isRecord(value)) return value;
  } catch {
    // The parser's message would quote the body, which may hold a token.
  }
  return refuse("invalid-argument", "The body must be a JSON object.");
}
