import { quote, suggest } from "../support/suggest.ts";
import { inputError } from "../support/errors.ts";

export interface Flag {
  /** What its value is called in the help. A flag without one is a switch. */
  readonly value?: string;
  readonly help: string;
}

/** What a command prints to stdout, with and without --json, and how the process ends. */
export interface Outcome {
  readonly json: unknown;
  readonly text?: string;
  readonly exitCode?: number;
}

export interface Command {
  readonly summary: string;
  /** The argument that the command takes, if any. With "...", it takes several. */
  readonly argument?: string;
  readonly flags: Readonly<Record<string, Flag>>;
  readonly example: string;
  run(args: Arguments): Promise<Outcome>;
}

export const EXIT_CODES = { simulation: 1, input: 2, device: 3, interrupted: 130 } as const;

/** A command's parsed argument and flags. */
export class Arguments {
  readonly targets: readonly string[];
  private readonly values: ReadonlyMap<string, readonly string[]>;

  constructor(targets: readonly string[], values: ReadonlyMap<string, readonly string[]>) {
    this.targets = targets;
    this.values = values;
  }

  get target(): string {
    return this.targets[0] ?? "";
  }

  has(flag: string): boolean {
    return this.values.has(flag);
  }

  all(flag: string): readonly string[] {
    return this.values.get(flag) ?? [];
  }

  text(flag: string): string | undefined {
    return this.all(flag).at(-1);
  }

  /** The items of "a,b,c". PowerShell may turn the commas into spaces. */
  list(flag: string): string[] | undefined {
    return this.text(flag)
      ?.trim()
      .split(/[\s,]+/);
  }

  choice<T extends string | number>(flag: string, choices: readonly T[]): T | undefined {
    const text = this.text(flag);
    return text === undefined ? undefined : choose(flag, text, choices);
  }

  choices<T extends string | number>(flag: string, choices: readonly T[]): T[] | undefined {
    return this.list(flag)?.map((text) => choose(flag, text, choices));
  }

  integer(flag: string, least: number, most: number): number | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw inputError(
      `--${flag} must be a whole number from ${least} to ${most}, but is ${quote(text)}.`,
    );
  }
}

function choose<T extends string | number>(flag: string, text: string, choices: readonly T[]): T {
  const choice = [text, text.toLowerCase()]
    .flatMap((word) => choices.filter((known) => String(known) === word))
    .at(0);
  if (choice !== undefined) return choice;
  const hint =
    typeof choices[0] === "number"
      ? ` Choose from: ${choices.join(", ")}.`
      : suggest(text, choices.map(String));
  throw inputError(`--${flag} cannot be ${quote(text)}.${hint}`);
}
