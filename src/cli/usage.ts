import { parseArgs } from "node:util";
import { quote, suggest } from "../support/suggest.ts";
import { table } from "../run/format.ts";
import { inputError } from "../support/errors.ts";
import { Arguments } from "./command.ts";
import type { Command, Flag } from "./command.ts";
import { COMMANDS } from "./commands/index.ts";

function flagsOf(command: Command): Map<string, Flag> {
  const common = {
    json: { help: "Print one JSON value to stdout" },
    help: { help: "Print this help" },
  };
  return new Map(Object.entries({ ...command.flags, ...common }));
}

export function overview(): string {
  return [
    "xpoint: two-fluid relativistic plasma through WebGPU",
    table(
      [...COMMANDS].map(([name, { argument = "", summary }]) => [
        `  xpoint ${name} ${argument}`,
        summary,
      ]),
    ),
    'Example: xpoint run gem --cells 32x16\n"xpoint <command> --help" lists the flags. "xpoint --version" prints the version.',
  ].join("\n\n");
}

export function helpFor(name: string, command: Command): string {
  const flags = [...flagsOf(command)].map(([flag, { value = "", help }]) => [
    `  --${flag} ${value}`,
    help,
  ]);
  const usage = ["xpoint", name, command.argument, "[flags]"].filter(Boolean).join(" ");
  return [`${usage}\n${command.summary}.`, table(flags), `Example: ${command.example}`].join(
    "\n\n",
  );
}

export function parseArguments(name: string, command: Command, words: string[]): Arguments {
  const flags = flagsOf(command);
  const options = Object.fromEntries(
    [...flags].map(([flag, { value }]) => [flag, { type: value ? "string" : "boolean" } as const]),
  );
  const { tokens, positionals } = parseArgs({ args: words, options, strict: false, tokens: true });
  const values = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const flag = flags.get(token.name);
    if (!flag)
      throw inputError(
        `xpoint ${name} has no flag ${quote(token.rawName)}.${suggest(
          token.rawName,
          [...flags.keys()].map((known) => `--${known}`),
        )}`,
      );
    if (flag.value && (!token.value || token.value.startsWith("--")))
      throw inputError(`${token.rawName} needs a value: ${token.rawName} ${flag.value}`);
    if (!flag.value && token.value !== undefined)
      throw inputError(`${token.rawName} takes no value.`);
    values.set(token.name, [...(values.get(token.name) ?? []), token.value ?? ""]);
  }
  const wanted = command.argument ? 1 : 0;
  if (positionals.length < wanted)
    throw inputError(`xpoint ${name} needs ${command.argument}. Example: ${command.example}`);
  if (positionals.length > wanted && !command.argument?.endsWith("..."))
    throw inputError(
      `xpoint ${name} did not expect ${quote(positionals[wanted])}. Put a path or value with spaces in quotes.`,
    );
  return new Arguments(positionals, values);
}
