import { STOP_SIGNALS } from "../../host/limits.ts";
import { quote } from "../../support/suggest.ts";
import { inputError } from "../../support/errors.ts";
import { EXIT_CODES } from "../command.ts";
import type { Arguments } from "../command.ts";
import { note } from "../terminal.ts";

/** Aborts on a signal, and at --wall-time. A second Ctrl-C ends the process. */
export function stopSignal(args: Arguments): AbortSignal {
  const controller = new AbortController();
  const limit = args.text("wall-time");
  if (limit !== undefined) {
    const left = 1000 * parseWallTime(limit) - performance.now();
    setTimeout(() => controller.abort("wall-time"), Math.max(left, 0)).unref();
  }
  let firstSignal = Infinity;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      // npm passes a terminal's Ctrl-C on, so one key press can arrive twice.
      if (signal === "SIGINT" && performance.now() - firstSignal > 500)
        process.exit(EXIT_CODES.interrupted);
      if (firstSignal < Infinity) return;
      firstSignal = performance.now();
      note("Stopping. A checkpoint follows if there is time; Ctrl-C again quits at once.");
      controller.abort("interrupted");
    });
  }
  return controller.signal;
}

function parseWallTime(text: string): number {
  const clock = /^(\d+):(\d\d):(\d\d)$/.exec(text);
  const plain = /^(\d+\.?\d*)([smhd]?)$/.exec(text);
  const seconds = clock
    ? 3600 * Number(clock[1]) + 60 * Number(clock[2]) + Number(clock[3])
    : Number(plain?.[1]) * ({ m: 60, h: 3600, d: 86400 }[plain?.[2] ?? ""] ?? 1);
  // Node's timers reach 24 days.
  if (seconds > 0 && seconds <= 24 * 86400) return seconds;
  throw inputError(
    `--wall-time must be a time of up to 24 days, such as 90, 45m, 12h or 11:50:00, but is ${quote(text)}.`,
  );
}
