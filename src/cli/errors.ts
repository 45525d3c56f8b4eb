import { XpointError, messageOf } from "../support/errors.ts";
import { EXIT_CODES } from "./command.ts";
import type { Outcome } from "./command.ts";
import { note } from "./terminal.ts";

/** Prints an error to stderr. Only one that nobody foresaw comes with its stack. */
export function reportError(error: unknown): Outcome {
  const foreseen = error instanceof XpointError;
  note(
    `Error: ${foreseen || !(error instanceof Error) ? messageOf(error) : (error.stack ?? error.message)}`,
  );
  return {
    json: { status: "error", error: messageOf(error) },
    exitCode: EXIT_CODES[foreseen ? error.kind : "simulation"],
  };
}
