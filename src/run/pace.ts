import type { Run } from "./run.ts";

const WINDOW_MILLISECONDS = 10000;

/** Steps a second and time remaining, from the last few seconds of a run. */
export class Pace {
  private readonly marks: { at: number; step: number }[] = [];

  mark(run: Run): { stepsPerSecond: number; secondsLeft: number } {
    const { marks } = this;
    const now = { at: performance.now(), step: run.clock.step };
    marks.push(now);
    while (marks.length > 2 && now.at - marks[1].at > WINDOW_MILLISECONDS) marks.shift();
    const stepsPerSecond = (1000 * (now.step - marks[0].step)) / (now.at - marks[0].at);
    return {
      stepsPerSecond,
      secondsLeft: (run.problem.end - run.clock.t) / run.longestStep / stepsPerSecond,
    };
  }
}
