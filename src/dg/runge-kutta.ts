import type { Order } from "./lobatto.ts";

/**
 * One stage, as an increment on the latest state U so that the weights sum to 1 in any precision:
 *   U + start (U⁰ − U) + second (U² − U) + slope Δt L(U).
 * U⁰ is the state at the step's start and U² the one after its second stage.
 */
export interface Stage {
  readonly start: number;
  readonly second: number;
  readonly slope: number;
  /** The time of U, as a fraction of the step. */
  readonly time: number;
  /** The time of the stage's result, as a fraction of the step. */
  readonly reaches: number;
  /** The weight of Δt L(U) in the whole step: Butcher's b. */
  readonly weight: number;
}

type Weights = readonly [start: number, second: number, slope: number];

const WEIGHTS: Record<Order, readonly Weights[]> = {
  2: [
    [0, 0, 1],
    [1 / 2, 0, 1 / 2],
  ],
  3: [
    [0, 0, 1],
    [3 / 4, 0, 1 / 4],
    [1 / 3, 0, 2 / 3],
  ],
  // Spiteri and Ruuth's SSP(5,4), solved again to f64. L(U³) is eliminated from the last stage
  // through U⁴, which saves a register. Limiters keep element means, so the means still follow
  // the convex form and its positivity.
  4: [
    [0, 0, 0.3917522265718905],
    [0.44437049365123427, 0, 0.36841059305037027],
    [0.6201018514884029, 0, 0.2518917742716939],
    [0.17807995439313196, 0, 0.5449747502285208],
    [-0.02081261913606624, 0.5172316719705848, 0.2260074832369065],
  ],
};

const STAGES = { 2: stagesOf(WEIGHTS[2]), 3: stagesOf(WEIGHTS[3]), 4: stagesOf(WEIGHTS[4]) };

export function rungeKuttaStages(order: Order): readonly Stage[] {
  return STAGES[order];
}

function stagesOf(weights: readonly Weights[]): Stage[] {
  // Butcher's tableau: how much of each Δt L is in each state.
  const rows = [weights.map(() => 0)];
  weights.forEach(([start, second, slope], i) =>
    rows.push(
      rows[i].map(
        (part, k) =>
          (1 - start - second) * part + (second && second * rows[2][k]) + (k === i ? slope : 0),
      ),
    ),
  );
  return weights.map(([start, second, slope], i) => ({
    start,
    second,
    slope,
    time: rows[i].reduce((sum, part) => sum + part),
    reaches: rows[i + 1].reduce((sum, part) => sum + part),
    weight: rows[weights.length][i],
  }));
}

/**
 * The implicit method is SSP-RK3 with a solve at each stage, whose step δt is the stage's slope times Δt.
 * The last stage first adds this multiple of Δt (S₂ − S₁), which makes the sources second order.
 */
export const IMPLICIT_CORRECTION = 5 / 6;

/**
 * Where the sources are stiff, S₁ and S₂ are those of the step's start and end, and S₃ is `lag` steps
 * behind the end. Each solve for the current there has a step of `share` times Δt. The first also moves
 * E, which is as late, and so the current is taken from a second.
 */
export const CURRENT_SOLVE = { lag: 7 / 4, share: 1 / 4, count: 2 };

/** A stage's solves for a resistivity that depends on the state: until it changes by `tolerance` × (η + δt). */
export const RESISTIVITY_SOLVES = { least: 2, most: 6, tolerance: 1e-5 };

/**
 * The force on the charge ∇·E is explicit, as far as a node could take it for this many steps. In
 * strong fields it may be more than that, and the rest goes into the solve, which any node survives.
 */
export const SAFE_STEPS = 4;
/** Nor may that force turn a species by more than this angle in a step, or it would amplify gyration. */
export const LARGEST_TURN = 1;

/** How many copies of the state a step needs, when no stage writes to one that it reads. */
export function registerCount(order: Order): number {
  return order === 4 ? 4 : 3;
}

/** The registers that one stage reads and writes. */
export interface StageRegisters {
  readonly start: number;
  readonly second: number;
  readonly input: number;
  readonly output: number;
}

/** Assigns registers to the stages of a step that starts in register `start`. */
export function assignRegisters(order: Order, start: number): StageRegisters[] {
  const stages = WEIGHTS[order];
  const holders = [start];
  return stages.map((_, i) => {
    const input = holders[i];
    const keepsSecond = i >= 2 && stages.slice(i).some(([, second]) => second !== 0);
    const second = keepsSecond ? holders[2] : input;
    let output = 0;
    while (output === start || output === input || output === second) output++;
    holders.push(output);
    return { start, second, input, output };
  });
}
