import { duration, short } from "../run/format.ts";
import { Pace } from "../run/advice/pace.ts";
import type { Run } from "../run/run.ts";
import type { Outcome } from "./command.ts";

const LINE_MILLISECONDS = 5000;
const LOOK_MILLISECONDS = { bar: 300, lines: 1000 };
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

let barShown = false;

/** Users' text may hold terminal controls, which must not act. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, " ");
}

/** A command's result, on stdout. */
export async function print({ json, text }: Outcome, asJson: boolean): Promise<void> {
  const output = asJson ? JSON.stringify(json, null, 2) : text;
  if (barShown) process.stderr.write(CLEAR_LINE);
  if (output !== undefined)
    await new Promise((written) => process.stdout.write(`${printable(output)}\n`, written));
}

/** A line on stderr, where progress and warnings go. */
export function note(text: string): void {
  process.stderr.write(`${barShown ? CLEAR_LINE : ""}${printable(text)}\n`);
  barShown = false;
}

export function warn(text: string): void {
  note(`Warning: ${text}`);
}

/** A bar on a terminal, and a plain line every few seconds elsewhere. */
export class ProgressDisplay {
  private readonly pace = new Pace();
  private lastLine = performance.now();
  private lastLook = -Infinity;

  /** Returns the seconds left, or NaN where it has not looked: a forecast costs more than a few steps. */
  update(run: Run): number {
    if (
      performance.now() - this.lastLook <
      LOOK_MILLISECONDS[process.stderr.isTTY ? "bar" : "lines"]
    )
      return NaN;
    this.lastLook = performance.now();
    const { problem, clock } = run;
    const { stepsPerSecond, secondsLeft } = this.pace.mark(run);
    if (!(stepsPerSecond > 0)) return NaN;
    const share = (clock.t - problem.start) / (problem.end - problem.start);
    const text = `${Math.floor(100 * share)}%  t = ${short(clock.t)}  ${short(stepsPerSecond, 3)} steps/s  ${duration(secondsLeft)} left`;
    if (process.stderr.isTTY) {
      const bar = "█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      process.stderr.write(
        CLEAR_LINE + `${bar} ${text}`.slice(0, (process.stderr.columns || 80) - 1),
      );
      barShown = true;
    } else if (performance.now() - this.lastLine > LINE_MILLISECONDS) {
      this.lastLine = performance.now();
      note(text);
    }
    return secondsLeft;
  }
}

export const SOFTWARE_REMEDY =
  '--backend cpu is faster. To reach a GPU, install or update the graphics driver (on Linux, with Vulkan) and Google Chrome, then check with "xpoint doctor". docs/troubleshooting.md has the steps.';
