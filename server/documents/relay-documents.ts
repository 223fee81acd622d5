import { toBytes } from "../../core/base/arguments.js";
import { documentName } from "../../core/protocol.js";
import { inPieces, type Question, type Result } from "../folding/jobs.js";
import { checkedCreateOptions, checkedListOptions, exportQuestion } from "./arguments.js";
import type { Library } from "./library.js";
import type { RelayDocuments } from "./types.js";

/** The library as a program sees it. */
export function relayDocuments(library: Library): RelayDocuments {
  const ask = async (name: string, question: Question): Promise<Result> =>
    (await library.ask(documentName(name), question)).result();
  const parsed = <T>({ pieces }: Result): T => JSON.parse(Buffer.concat(pieces).toString());
  return {
    list: async (options) => (await library.list(checkedListOptions(options))).documents,
    async create(name, file, options) {
      const pieces = inPieces(toBytes(file, "the file"));
      return { warnings: await library.create(documentName(name), async () => pieces, checkedCreateOptions(options)) };
    },
    copy: async (from, to) => library.copy(documentName(from), documentName(to)),
    info: async (name) => parsed(await ask(name, { type: "info" })),
    history: async (name) => parsed(await ask(name, { type: "history" })),
    async export(name, format, options) {
      const { pieces, warnings = [] } = await ask(name, exportQuestion(format, options));
      for (const warning of warnings) options?.onWarning?.(warning);
      return Buffer.concat(pieces);
    },
    delete: async (name) => library.delete(documentName(name)),
  };
}
