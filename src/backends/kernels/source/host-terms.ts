// The terms that a device is given: those that the host finds in f64, and the state's variables.
import { gridOf } from "../../../case/case.ts";
import type { Case } from "../../../case/case.ts";
import { spreadPositions } from "../../../case/initial/sampling.ts";
import type { Split } from "../../../expression/split.ts";
import { STATE_VARIABLES } from "../../../expression/state.ts";
import { inputError } from "../../../support/errors.ts";
import { exponentFor } from "./expression-code.ts";
import type { Leaf } from "./expression-code.ts";
import type { Units } from "../units.ts";

/** Past this, a driver takes too long to compile. */
export const MOST_OPERATIONS = 3000;
const SAMPLED_TIMES = 16;

const FLUID_CODES = ["w.rho", "w.u[0]", "w.u[1]", "w.u[2]", "w.p", "(1.0 + w.lorentzLessOne)"];
/** STATE_VARIABLES, from the shader's `own`, `w` and `current`. */
const STATE_CODES = [
  ...["x", "y"].flatMap((lane) => FLUID_CODES.map((code) => `${code}.${lane}`)),
  ...["b.x", "b.y", "b.z", "e.x", "e.y", "e.z", "e.w", "b.w"].map((code) => `own.u.${code}`),
  ...["solved.w", "solved.x", "solved.y", "solved.z", "charge"].map((code) => `current.${code}`),
];

/** The WGSL that reads the host's term of a given number. */
export type Readers = Record<"place" | "time", (index: number) => string>;

export class HostTerms {
  /** The units in which the device gets them. */
  readonly placeUnits: readonly number[];
  private readonly timeUnits: readonly number[];
  private readonly split: Split;
  private readonly units: Units;

  constructor(problem: Case, split: Split, units: Units) {
    const { start, end } = problem;
    const times = Array.from(
      { length: SAMPLED_TIMES + 1 },
      (_, i) => start + ((end - start) * i) / SAMPLED_TIMES,
    );
    const positions = split.placeTerms.length > 0 ? spreadPositions(gridOf(problem)) : [[]];
    this.split = split;
    this.units = units;
    this.timeUnits = unitsOf(
      times.map((t) => split.atTime(t).slice()),
      units,
    );
    this.placeUnits = unitsOf(
      positions.map((position) => split.atPlace(position).slice()),
      units,
    );
  }

  atTime(t: number): number[] {
    return Array.from(this.split.atTime(t), (value, i) => value / this.timeUnits[i]);
  }

  leafOf(term: number, readers: Readers): Leaf | null {
    const { placeTerms, timeTerms, graph } = this.split;
    const [place, time] = [placeTerms.indexOf(term), timeTerms.indexOf(term)];
    if (place >= 0)
      return { code: readers.place(place), exponent: Math.log2(this.placeUnits[place]) };
    if (time >= 0) return { code: readers.time(time), exponent: Math.log2(this.timeUnits[time]) };
    const { variable } = graph.terms[term];
    if (variable === null) return null;
    return {
      code: STATE_CODES[STATE_VARIABLES.indexOf(variable)],
      exponent: Math.log2(this.units.ofVariable(variable)),
    };
  }

  /** Refuses expressions that are too long for a GPU. */
  checkLimit(subject: string, operations: number): void {
    if (this.units.precision === "f32" && operations > MOST_OPERATIONS)
      throw inputError(
        `${subject} have ${operations} operations, and the GPU takes ${MOST_OPERATIONS}. Simplify them, or use the CPU back end.`,
      );
  }
}

/** For each column of some samples, a power of two near its largest finite size. */
function unitsOf(samples: readonly Float64Array[], { precision }: Units): number[] {
  return Array.from(samples[0], (_, i) => {
    const sizes = samples.map((values) => Math.abs(values[i])).filter(Number.isFinite);
    return 2 ** exponentFor(Math.log2(Math.max(0, ...sizes)), precision);
  });
}
