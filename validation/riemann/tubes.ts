// The standard shock tubes. Each has its jump at x = 0, and its field in Heaviside units.
// The states are as in initialdata.f90 of Giacomazzo and Rezzolla's solver. Komissarov's times, and
// his fast and slow shocks, are as in GRHydro's shock tubes in the Einstein Toolkit.
import type { Strengths } from "./exact.ts";
import type { Medium, State } from "./rmhd.ts";

export interface RiemannProblem extends Medium {
  readonly left: State;
  readonly right: State;
  readonly x: readonly [number, number];
  readonly end: number;
  /** Where the exact solver starts, if not from waves of no strength. */
  readonly guess?: readonly [Strengths, Strengths];
}

export interface Tube extends RiemannProblem {
  readonly name: string;
  /** The largest L1 error of ρ at 100 cells: absolute for gas, and over ∫ρ for RMHD. */
  readonly bound: number;
}

/** A state, which is at rest and has no transverse field unless `more` says so. */
export function state(rho: number, p: number, more: Partial<State> = {}): State {
  return { rho, p, vx: 0, vy: 0, vz: 0, by: 0, bz: 0, ...more };
}

function fourVelocity(ux: number, uy = 0): Partial<State> {
  const lorentz = Math.hypot(1, ux, uy);
  return { vx: ux / lorentz, vy: uy / lorentz };
}

export const USUAL = { gamma: 5 / 3, bx: 0, x: [-0.5, 0.5], end: 0.4 } as const;

/** The first three bounds are 1.25 times the error of MC and HLLC finite volumes on 300 cells. The fourth is that of first-order subcells. */
export const GAS_TUBES: readonly Tube[] = [
  {
    ...USUAL,
    name: "Mild blast",
    left: state(10, 40 / 3),
    right: state(1, 1e-6),
    bound: 1.25 * 0.045,
  },
  {
    ...USUAL,
    name: "Strong blast",
    left: state(1, 1000),
    right: state(1, 0.01),
    bound: 1.25 * 0.144,
  },
  {
    ...USUAL,
    name: "Two rarefactions",
    left: state(1, 10, { vx: -0.6 }),
    right: state(10, 20, { vx: 0.5 }),
    bound: 1.25 * 0.036,
  },
  {
    ...USUAL,
    name: "Two shocks",
    gamma: 4 / 3,
    left: state(1, 1, { vx: 0.9 }),
    right: state(1, 10),
    bound: 0.064,
  },
];

/**
 * The guess leads to Giacomazzo and Rezzolla's solution, in which the left slow shock reverses By.
 * An Alfvén angle of π there gives another, whose ρ behind the fast fan is 0.3% less.
 */
export const BRIO_WU: Tube = {
  ...USUAL,
  name: "Balsara 1",
  gamma: 2,
  bx: 0.5,
  left: state(1, 1, { by: 1 }),
  right: state(0.125, 0.1, { by: -1 }),
  guess: [
    [-1.16, 0, 1.3],
    [-0.06, 0, 2.24],
  ],
  bound: 0.0175,
};

/** Komissarov (1999) and Balsara (2001). Each bound is a regression value: xpoint's own error, and some 7% more. */
export const RMHD_TUBES: readonly Tube[] = [
  {
    name: "Komissarov 1",
    gamma: 4 / 3,
    bx: 1,
    x: [-2, 2],
    end: 1,
    left: state(1, 1000),
    right: state(0.1, 1),
    bound: 0.025,
  },
  {
    name: "Komissarov 2",
    gamma: 4 / 3,
    bx: 0,
    x: [-2, 2],
    end: 1,
    left: state(1, 30, { by: 20 }),
    right: state(0.1, 1),
    bound: 0.019,
  },
  {
    name: "Komissarov's collision",
    gamma: 4 / 3,
    bx: 10,
    x: [-2, 2],
    end: 1.22,
    left: state(1, 1, { ...fourVelocity(5), by: 10 }),
    right: state(1, 1, { ...fourVelocity(-5), by: -10 }),
    guess: [
      [5.97, 0, 3.37],
      [5.97, 0, 3.37],
    ],
    bound: 0.105,
  },
  {
    name: "Komissarov's fast shock",
    gamma: 4 / 3,
    bx: 20,
    x: [-1, 1],
    end: 2.5,
    left: state(1, 1, { ...fourVelocity(25), by: 25.02 }),
    right: state(25.48, 367.5, { ...fourVelocity(1.091, 0.3923), by: 49 }),
    guess: [
      [24.9, 0, 0],
      [0, 0, 0],
    ],
    bound: 0.0185,
  },
  // GRHydro has p = 1 on the left, but the jump conditions need 10.
  {
    name: "Komissarov's slow shock",
    gamma: 4 / 3,
    bx: 10,
    x: [-0.5, 1.5],
    end: 2,
    left: state(1, 10, { ...fourVelocity(1.53), by: 18.28 }),
    right: state(3.323, 55.36, { ...fourVelocity(0.9571, -0.6822), by: 14.49 }),
    guess: [
      [0, 0, 2.3],
      [0, 0, 0],
    ],
    bound: 0.01,
  },
  BRIO_WU,
  {
    ...USUAL,
    name: "Balsara 2",
    bx: 5,
    left: state(1, 30, { by: 6, bz: 6 }),
    right: state(1, 1, { by: 0.7, bz: 0.7 }),
    bound: 0.042,
  },
  {
    ...USUAL,
    name: "Balsara 3",
    bx: 10,
    left: state(1, 1000, { by: 7, bz: 7 }),
    right: state(1, 0.1, { by: 0.7, bz: 0.7 }),
    guess: [
      [-4.61, 0, -1.15],
      [2.18, 0, 5.96],
    ],
    bound: 0.255,
  },
  {
    ...USUAL,
    name: "Balsara 4",
    bx: 10,
    left: state(1, 0.1, { vx: 0.999, by: 7, bz: 7 }),
    right: state(1, 0.1, { vx: -0.999, by: -7, bz: -7 }),
    guess: [
      [24.47, 0, 0.91],
      [24.47, 0, 0.91],
    ],
    bound: 0.047,
  },
  {
    ...USUAL,
    name: "Balsara 5",
    bx: 2,
    end: 0.55,
    left: state(1.08, 0.95, { vx: 0.4, vy: 0.3, vz: 0.2, by: 0.3, bz: 0.3 }),
    right: state(1, 1, { vx: -0.45, vy: -0.2, vz: 0.2, by: -0.7, bz: 0.5 }),
    bound: 0.011,
  },
];
