#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import manifest from "../../package.json" with { type: "json" };
import { quote, suggest } from "../support/suggest.ts";
import { inputError } from "../support/errors.ts";
import type { Outcome } from "./command.ts";
import { COMMANDS } from "./commands/index.ts";
import { reportError } from "./errors.ts";
import { warnOfStaleBuild } from "./stale-build.ts";
import { print } from "./terminal.ts";
import { helpFor, overview, parseArguments } from "./usage.ts";

async function dispatch([name = "--help", ...words]: string[]): Promise<Outcome> {
  const plain = (text: string): Outcome => ({ json: text, text });
  if (name === "--version") return plain(manifest.version);
  if (name === "help" && words.length > 0) return dispatch([words[0], "--help"]);
  if (["--help", "-h", "help"].includes(name)) return plain(overview());
  const command = COMMANDS.get(name);
  if (!command)
    throw inputError(`There is no command ${quote(name)}.${suggest(name, [...COMMANDS.keys()])}`);
  if (words.includes("--help") || words.includes("-h")) return plain(helpFor(name, command));
  return command.run(parseArguments(name, command, words));
}

// A closed pipe or terminal must not end a run before its checkpoint.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

// Else V8 takes a core for a second to optimise code that runs only briefly, such as HDF5's and the
// compiler's. Hot code still gets there within milliseconds. Later versions lack the second flag.
setFlagsFromString("--wasm-tiering-budget=60000000");
if (process.version.startsWith("v20.")) setFlagsFromString("--interrupt-budget=1500000");
// The compiler makes much garbage at the start, which a small heap would sweep again and again.
setFlagsFromString("--semi-space-growth-factor=8");

await warnOfStaleBuild();
const words = process.argv.slice(2);
const outcome = await dispatch(words).catch(reportError);
await print(outcome, words.includes("--json"));
process.exitCode = outcome.exitCode ?? 0;
