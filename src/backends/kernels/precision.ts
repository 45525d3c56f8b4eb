import type { Case } from "../../case/case.ts";
import { oncePer } from "../../support/memo.ts";

/** What the shaders' `f32` stands for: itself on a GPU, and f64 on the CPU. */
export type Precision = "f32" | "f64";

/**
 * Newton doubles the digits, so a pressure's step of STEP_TOLERANCE leaves an error below round-off.
 * Up to RATIONAL_RATIO of its arguments, the logarithmic mean needs no logarithm.
 */
export const PRECISIONS = {
  f32: { EPSILON: 2 ** -23, STEP_TOLERANCE: 3e-4, SOLVE_TOLERANCE: 3e-4, RATIONAL_RATIO: 3 },
  f64: { EPSILON: 2 ** -52, STEP_TOLERANCE: 1e-8, SOLVE_TOLERANCE: 1e-4, RATIONAL_RATIO: 1.25 },
};

/** Makes a value once for each case and precision. */
export function oncePerPrecision<Value>(
  make: (problem: Case, precision: Precision) => Value,
): (problem: Case, precision?: Precision) => Value {
  const known = oncePer<Case, Partial<Record<Precision, Value>>>(() => ({}));
  return (problem, precision = "f32") => (known(problem)[precision] ??= make(problem, precision));
}

/** A finite number in WGSL, with all its digits. */
export function floatLiteral(value: number, precision: Precision): string {
  return `${precision === "f32" ? Math.fround(value).toExponential(8) : value.toExponential()}f`;
}
