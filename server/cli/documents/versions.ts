import type { Tag } from "../../../core/index.js";
import type { Options } from "./options.js";
import { describeCounts, describeTime, say, sayJson, warn } from "./output.js";
import { editDocument, readDocument, shown } from "./sources.js";

const whereItWent = ({ name, version }: Tag): string =>
  `The version that was "${name}" can still be reached as ${version}.`;

/** Names a version, removes a name, or without a name lists them. */
export async function tag([doc, name]: string[], options: Options): Promise<void> {
  if (name === undefined) {
    if (options.delete || options.at !== undefined) throw new Error("--at and --delete need the name of a version.");
    const tags = (await readDocument(doc)).tags();
    if (options.json) return sayJson(tags);
    for (const { name, version, time, author, authorName } of tags)
      say(`${version}  ${describeTime(time)}  ${authorName ?? author}  ${name}`);
  } else if (options.delete) {
    say(whereItWent(await editDocument(doc, options, (complex) => complex.untag(name))));
  } else {
    const replaced = await editDocument(doc, options, (complex) => {
      if (!options.force && complex.tags().some((each) => each.name === name))
        throw new Error(`There is a version "${name}" already. Choose another name, or move it with --force.`);
      return complex.tag(name, options.at);
    });
    if (replaced) warn(whereItWent(replaced));
    say(`Named ${options.at === undefined ? "the present state" : options.at} of ${shown(doc)} "${name}".`);
  }
}

export async function returnTo([doc, version]: string[], options: Options): Promise<void> {
  const summary = await editDocument(doc, options, (complex) =>
    complex.returnTo(version).status === "empty"
      ? `${shown(doc)} is at "${version}" already.`
      : `Returned ${shown(doc)} to "${version}", which has ${describeCounts(complex.counts())}.`,
  );
  say(summary);
}
