// The commands that run a relay and look after its data.
import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_HOST, DEFAULT_PORT, LIMITS, LOG_LEVELS, type RelayOptions, wholeNumber } from "../options.js";
import type { TokenOptions } from "../tokens.js";
import { printable } from "./terminal.js";

const DEFAULT_DATA = "./geocomplex-data";
const PREFIX = "GEOCOMPLEX_";
const SIZES = { "": 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 };
const DURATIONS = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

/** Every option is also an environment variable. */
function option(flags: string, help: string): Option {
  const created = new Option(flags, help);
  return created.env(PREFIX + created.name().toUpperCase().replaceAll("-", "_"));
}

function quantity(units: Record<string, number>, min: number, max?: number): (text: string) => number {
  return (text) => {
    const [, digits, unit = ""] = /^(\d+(?:\.\d+)?) ?([a-z]{0,3})$/.exec(text.trim().toLowerCase()) ?? [];
    const known = Object.keys(units).filter(Boolean).join(", ");
    try {
      return wholeNumber("It", unit ? Math.round(Number(digits) * units[unit]) : Number(digits), min, max);
    } catch (error) {
      throw new InvalidArgumentError(`${(error as Error).message}${known && ` Units: ${known}.`}`);
    }
  };
}

const list = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(/[\s,]+/).filter(Boolean)];
const count = (documents: number): string => `${documents} document${documents === 1 ? "" : "s"}`;
const dataOption = (): Option => option("--data <place>", "a directory, or a postgres:// URL").default(DEFAULT_DATA);
const secretOption = (): Option => option("--secret <text>", "signs tokens; safer in the environment than here");

/** Commander takes any value of a switch's variable as yes, even "false", and an empty variable as a value. */
function tidyEnvironment(command: Command): void {
  for (const { envVar, required } of command.options) {
    const value = envVar && process.env[envVar];
    if (!envVar || value === undefined) continue;
    if (value === "" || (!required && !/^(1|true|yes|on)$/i.test(value))) delete process.env[envVar];
  }
}

async function serve(options: RelayOptions): Promise<void> {
  const { startRelay } = await import("../relay.js");
  const relay = await startRelay(options);
  const stopped = new Promise((resolve) => {
    // The handlers stay: npm passes on the signal that the terminal has already sent, and a repeat must not kill.
    for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, resolve);
  });
  const { host = DEFAULT_HOST } = options;
  console.log(`listening on http://${host.includes(":") ? `[${host}]` : host}:${relay.port}`);
  await stopped;
  await relay.close();
}

export function addRelayCommands(program: Command): void {
  program.hook("preSubcommand", (_, command) => tidyEnvironment(command));

  const serving = program
    .command("serve")
    .description("run a relay, which also serves the editor")
    .addOption(
      option("--port <number>", "0 picks a free one")
        .default(DEFAULT_PORT)
        .argParser(quantity({}, 0, 65_535)),
    )
    .addOption(option("--host <address>", "any but loopback needs a secret, or --open").default(DEFAULT_HOST))
    .addOption(dataOption())
    .addOption(option("--redis <url>", "links relays that share a Postgres database"))
    .addOption(secretOption())
    .addOption(option("--open", "let anyone who can reach the relay read and write everything"))
    .addOption(option("--allow-origins <list>", "other sites whose pages may connect; * for all").argParser(list))
    .addOption(option("--allow-hosts <list>", "more host names for a relay without a secret").argParser(list))
    .addOption(option("--webhook <url>", "is told which documents have changed, in signed batches"))
    .addOption(option("--webhook-secret <text>", "signs those batches (default: the secret)"))
    .addOption(option("--log-level <level>", "of the JSON log on standard error").choices(LOG_LEVELS).default("info"))
    .addHelpText(
      "after",
      `
Sizes may have a unit, as in 64MiB.

Examples:
  geocomplex serve --port 8080 --data /var/lib/geocomplex
  GEOCOMPLEX_SECRET=… geocomplex serve --host 0.0.0.0 --data postgres://db/geo --redis redis://cache`,
    )
    .action(serve);
  for (const [key, { initial, min, max, help }] of Object.entries(LIMITS)) {
    const isSize = key.endsWith("Bytes");
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} <${isSize ? "size" : "number"}>`;
    const parser = quantity(isSize ? SIZES : {}, min, max);
    serving.addOption(option(flag, help).default(initial).argParser(parser));
  }

  program
    .command("token")
    .description("print a token that opens one document, or all with a prefix")
    .argument("[name]", "the document's name")
    .option("--prefix <text>", 'open every document whose name starts with this; "" for all')
    .option("--user <name>", "who holds the token, for the history, presence and revocation")
    .option("--admin", "the holder may also delete documents and revoke access")
    .addOption(option("--read-only", "the holder may not edit"))
    .addOption(
      option("--expires <time>", "how long it lasts: 90s, 30m, 12h, 7d")
        .default(7 * DURATIONS.d, "7d")
        .argParser(quantity(DURATIONS, 1)),
    )
    .addOption(secretOption())
    .addHelpText(
      "after",
      `
Examples:
  GEOCOMPLEX_SECRET=… geocomplex token house --read-only --expires 30d
  GEOCOMPLEX_SECRET=… geocomplex token --prefix team- --user ada`,
    )
    .action(
      async (name: string | undefined, options: Partial<TokenOptions> & { expires: number }, command: Command) => {
        const { secret, prefix, user, admin, readOnly, expires } = options;
        if ((name === undefined) === (prefix === undefined))
          command.error("Give either a document's name or --prefix.");
        if (!secret) throw new Error("Set GEOCOMPLEX_SECRET to the relay's secret.");
        const { createToken } = await import("../tokens.js");
        console.log(await createToken({ secret, name, prefix, user, admin, readOnly, expiresIn: expires }));
      },
    );

  program
    .command("backup")
    .description("save all of a relay's documents to one file; the relay may be running")
    .argument("<file>", "the backup to write")
    .addOption(dataOption())
    .option("--force", "replace the file if it exists")
    .addHelpText("after", "\nExample:\n  geocomplex backup monday.backup --data /var/lib/geocomplex")
    .action(async (file: string, { data, force }: { data: string; force?: boolean }) => {
      const { backUp } = await import("../../store/rooms/backup.js");
      const { documents, damage } = await backUp(data, file, { force });
      console.log(`Saved ${count(documents)} to ${printable(file)}.`);
      if (damage.length) throw new Error(`${damage.join(" ")} The backup holds the sound records only.`);
    });

  program
    .command("restore")
    .description("merge a backup into a relay's data; a directory's relay must be stopped")
    .argument("<file>", "the backup to read")
    .addOption(dataOption())
    .addHelpText("after", "\nExample:\n  geocomplex restore monday.backup --data postgres://db/geo")
    .action(async (file: string, { data }: { data: string }) => {
      const { restore } = await import("../../store/rooms/restore.js");
      const { documents, skipped } = await restore(file, data);
      console.log(`Restored ${count(documents)}.`);
      for (const name of skipped) {
        console.error(`warning: "${printable(name)}" was left as it is, having been deleted here or in the backup.`);
      }
    });
}
