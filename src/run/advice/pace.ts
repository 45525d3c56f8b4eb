import type { Run } from "../run.ts";
import { workLeft } from "../timeline.ts";

const WINDOW_SECONDS = 10;
const MOST_STOPS = 500;
/** Until the run has waited for one: seconds a node, and a field for a snapshot, on a slow host. */
const GUESSES = { snapshot: 5e-8, checkpoint: 3e-7 };
const PICTURE_SECONDS = 0.4;

/** Steps a second and time remaining, from the last few seconds of a run and what its outputs cost. */
export class Pace {
  private readonly marks: { at: number; step: number }[] = [];

  mark({ problem, clock, grid, waits, longestStep }: Run): {
    stepsPerSecond: number;
    secondsLeft: number;
  } {
    const { marks } = this;
    // Rows of the history are many and short, so they count as part of the steps.
    const now = {
      at: performance.now() / 1000 - waits.snapshot.seconds - waits.checkpoint.seconds,
      step: clock.step,
    };
    marks.push(now);
    while (marks.length > 2 && now.at - marks[1].at > WINDOW_SECONDS) marks.shift();
    const stepsPerSecond = (now.step - marks[0].step) / (now.at - marks[0].at);
    const left = workLeft(problem, clock.t, longestStep, MOST_STOPS);
    const guesses = {
      snapshot: GUESSES.snapshot * problem.output.fields.length,
      checkpoint: GUESSES.checkpoint,
    };
    // The run does not wait for its first output of a kind, if it can hold a copy. It does for the last.
    const outputs = (["snapshot", "checkpoint"] as const).map((kind) => {
      const { count, seconds } = waits[kind];
      const whole = guesses[kind] * grid.nodeCount;
      return whole + Math.max(left[kind] - 1, 0) * (count > 1 ? seconds / count : whole);
    });
    return {
      stepsPerSecond,
      secondsLeft: left.steps / stepsPerSecond + outputs[0] + outputs[1] + PICTURE_SECONDS,
    };
  }
}
