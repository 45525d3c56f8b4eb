// The validation's exact Riemann solver, against published states and against conservation.
import { expect, test } from "vitest";
import { BRIO_WU_PLATEAUS, SHOCK_TUBES, collisionState } from "../../validation/references.ts";
import { solveRiemann } from "../../validation/riemann/exact.ts";
import { conservationLaw, pointOf } from "../../validation/riemann/rmhd.ts";
import { exactSolution } from "../../validation/riemann/runs.ts";
import { BRIO_WU, GAS_TUBES, RMHD_TUBES, USUAL, state } from "../../validation/riemann/tubes.ts";

const streams = (p, more) =>
  [1, -1].map((sign) => state(1, p, { vx: sign * Math.sqrt(0.99), ...more }));

test.each(SHOCK_TUBES)("Martí and Müller's star state with p = $p", ({ left, right, p, v }) => {
  const star = solveRiemann(state(left.rho, left.p), state(right.rho, right.p), 5 / 3, 0)(v - 0.01);
  expect(star.p / p).toBeCloseTo(1, 5);
  expect(star.vx).toBeCloseTo(v, 5);
});

test("Giacomazzo and Rezzolla's plateaus of Brio-Wu", () => {
  for (const { from, to, rho, by } of BRIO_WU_PLATEAUS) {
    for (const x of [from, to]) {
      const found = exactSolution(BRIO_WU)(x / BRIO_WU.end);
      expect(Math.abs(found.rho - rho)).toBeLessThan(1e-4);
      expect(Math.abs(found.by - by)).toBeLessThan(1e-4);
    }
  }
});

test("streams that meet leave the gas of the closed form, with or without a normal field", () => {
  const { rho, p, speed } = collisionState(1, 0.01, 10, 4 / 3);
  for (const bx of [0, 3]) {
    const solution = solveRiemann(...streams(0.01), 4 / 3, bx);
    expect(solution(speed - 1e-6)).toMatchObject({
      rho: expect.closeTo(rho, 5),
      p: expect.closeTo(p, 5),
      bx,
    });
    expect(solution(speed + 1e-6).rho).toBe(1);
  }
});

test("a vacuum is an error", () => {
  const [left, right] = streams(0.01).reverse();
  expect(() => solveRiemann(left, right, 5 / 3, 0)).toThrow("did not converge");
});

const SHEARED = [
  {
    ...USUAL,
    name: "sheared gas",
    left: state(1, 10, { vy: 0.6 }),
    right: state(1, 1, { vx: 0.2, vz: 0.9 }),
  },
  {
    ...USUAL,
    name: "a sheared tangential field",
    left: state(1, 1, { vx: 0.1, vy: 0.3, vz: 0.4, by: 6, bz: 2 }),
    right: state(0.5, 5, { vx: 0.5, vy: 0.4, vz: 0.3, by: 5, bz: 20 }),
  },
  { ...RMHD_TUBES.at(-1), name: "Balsara 5 with Bx reversed", bx: -2 },
];

/** By the trapezium rule, halving the intervals in which the values change most. */
function integral(f, a, b, fa = f(a), fb = f(b)) {
  const change = Math.max(...fa.map((value, i) => Math.abs(fb[i] - value) / (1 + Math.abs(value))));
  if (b - a < 0.01 && change * (b - a) < 1e-7)
    return fa.map((value, i) => ((b - a) * (value + fb[i])) / 2);
  const middle = (a + b) / 2;
  const atMiddle = f(middle);
  const rest = integral(f, middle, b, atMiddle, fb);
  return integral(f, a, middle, fa, atMiddle).map((value, i) => value + rest[i]);
}

test.each([...GAS_TUBES, ...RMHD_TUBES, ...SHEARED])(
  "$name conserves all seven densities",
  (tube) => {
    const solution = exactSolution(tube);
    const lawOf = (side) => conservationLaw(pointOf(side), tube);
    const [left, right] = [tube.left, tube.right].map(lawOf);
    // At t = 1 no wave has left [−1, 1].
    integral((x) => lawOf(solution(x)).density, -1, 1).forEach((total, i) => {
      const terms = [left.density[i], right.density[i], left.flux[i], -right.flux[i]];
      const expected = terms.reduce((a, b) => a + b);
      expect(Math.abs(total - expected) / Math.hypot(1, ...terms)).toBeLessThan(3e-5);
    });
  },
);
