#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { addDocumentCommands } from "./documents.js";
import { addRelayCommands } from "./relay.js";
import { addRemoteCommands } from "./remote.js";
import { printable } from "./terminal.js";

const USAGE_ERROR = 2;

function report(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`geocomplex: ${printable(message.trim().replace(/\s*\n\s*/g, " "))}\n`);
}

const program = new Command("geocomplex")
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride()
  .configureOutput({ outputError: (text) => report(text.replace(/^error: /, "")) })
  .addHelpText(
    "after",
    `
Examples:
  geocomplex serve
  geocomplex import part.off ws://127.0.0.1:4321/part
  geocomplex help cut`,
  );
addRelayCommands(program);
addDocumentCommands(program);
addRemoteCommands(program);

// A reader that has seen enough, such as `head`, is no error; nor may a lost log stop a relay.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  report(error);
  process.exitCode = 1;
});
process.stderr.on("error", () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && USAGE_ERROR;
  else {
    report(error);
    process.exitCode = 1;
  }
}
