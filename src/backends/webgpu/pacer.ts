import type { Commands } from "./commands.ts";

/** Far below the 2 s after which Windows resets a busy GPU, and short enough to keep a page alive. */
const SUBMIT_MILLISECONDS = 40;

/** Where even an empty submit is answered late, as in Firefox, one lasts two such waits, up to this. */
const LONGEST_MILLISECONDS = 400;

/** Cuts recorded work into submits of a measured length, and keeps the next one queued. */
export class Pacer {
  private readonly commands: Pick<Commands, "submit">;
  /** Work is counted in nodes. The first submit is as small as can be. */
  private budget = 1;
  private recorded = 0;
  private running: Promise<unknown> = Promise.resolve();
  private lastFinish = 0;
  private target = SUBMIT_MILLISECONDS;

  constructor(commands: Pick<Commands, "submit">) {
    this.commands = commands;
  }

  /** Times the wait for an idle queue. The first wait only drains it. */
  async calibrate(): Promise<void> {
    await this.commands.submit();
    const begun = performance.now();
    await this.commands.submit();
    const wait = performance.now() - begun;
    this.target = Math.min(Math.max(SUBMIT_MILLISECONDS, 2 * wait), LONGEST_MILLISECONDS);
  }

  /** Counts recorded work. True when it is enough for a submit. */
  add(work: number): boolean {
    this.recorded += work;
    return this.recorded >= this.budget;
  }

  /** Submits, then waits only for the submit before this one, so the device never runs dry. */
  async submit(): Promise<void> {
    const work = this.recorded;
    if (work === 0) return;
    const submitted = performance.now();
    const previous = this.running;
    this.recorded = 0;
    this.running = this.commands.submit().then(() => {
      const now = performance.now();
      const took = Math.max(now - Math.max(submitted, this.lastFinish), 0.1);
      this.lastFinish = now;
      // Completions can arrive bunched, so one quick reading may at most double the budget.
      this.budget = Math.min((work * this.target) / took, Math.max(this.budget, 2 * work));
    });
    this.running.catch(() => undefined);
    await previous;
  }
}
