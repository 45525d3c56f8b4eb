// A tube as a case of two fluids, and a run's distance from the exact solution.
import { stringify } from "smol-toml";
import type { Case } from "../../src/case/case.ts";
import type { Overrides } from "../../src/case/reading/document.ts";
import { parseCase } from "../../src/case/reading/parse.ts";
import type { Curve } from "../../src/plot/line-plot.ts";
import type { Run } from "../../src/run/run.ts";
import { field } from "../measures.ts";
import { solveRiemann } from "./exact.ts";
import type { Solution } from "./exact.ts";
import type { State } from "./rmhd.ts";
import type { RiemannProblem, Tube } from "./tubes.ts";

const MHD_CHARGE_TO_MASS = 1e5;
const CURVE_POINTS = 2000;
const solutions = new WeakMap<RiemannProblem, Solution>();

export function exactSolution(tube: RiemannProblem): Solution {
  const { left, right, gamma, bx, guess } = tube;
  const solution = solutions.get(tube) ?? solveRiemann(left, right, gamma, bx, guess);
  solutions.set(tube, solution);
  return solution;
}

/**
 * Two fluids that each have half of ρ and p, and E = −v × B. With a field they are a pair plasma in
 * the MHD limit, and with none they are neutral.
 */
export function tubeCase(tube: Tube, overrides: Overrides = {}): Case {
  const { left, right, gamma, bx } = tube;
  const jump = (key: keyof State): string => `x < 0 ? ${left[key]} : ${right[key]}`;
  const hasField = Math.hypot(bx, left.by, left.bz, right.by, right.bz) > 0;
  const [vx, vy, vz, by, bz] = (["vx", "vy", "vz", "by", "bz"] as const).map(jump);
  const fluid = { gamma, rho: `(${jump("rho")})/2`, p: `(${jump("p")})/2`, vx, vy, vz };
  const tables = {
    title: tube.name,
    define: { r: hasField ? MHD_CHARGE_TO_MASS : 0, vx, vy, vz, bx, by, bz },
    domain: { x: tube.x, cells: 100, boundary: "outflow" },
    time: { end: tube.end },
    scheme: { order: 3, limiter: "subcell" },
    ion: { charge_to_mass: "r", ...fluid },
    electron: { charge_to_mass: "-r", ...fluid },
    field: { bx, by, bz, ex: "vz*by - vy*bz", ey: "vx*bz - vz*bx", ez: "vy*bx - vx*by" },
    output: { history_every: tube.end / 4 },
  };
  return parseCase(stringify(tables), "tube", overrides);
}

/** ∫|ρ − exact| dx of the total density by the nodes' weights, and that over the exact ∫ρ dx. */
export async function densityError(
  run: Run,
  tube: Tube,
): Promise<{ absolute: number; relative: number }> {
  const solution = exactSolution(tube);
  const [x, weights] = [run.grid.nodeCoordinates(0), run.grid.nodeWeights(0)];
  let [absolute, total] = [0, 0];
  (await field(run, "rho_total")).forEach((rho, i) => {
    const exact = solution(x[i] / run.clock.t).rho;
    absolute += weights[i] * Math.abs(rho - exact);
    total += weights[i] * exact;
  });
  return { absolute, relative: absolute / total };
}

/** One quantity of the exact solution at the tube's end time. */
export function exactCurve(tube: RiemannProblem, key: keyof State): Curve {
  const solution = exactSolution(tube);
  const [from, to] = tube.x;
  const x = Array.from(
    { length: CURVE_POINTS + 1 },
    (_, i) => from + ((to - from) * i) / CURVE_POINTS,
  );
  return { label: "exact", x, y: x.map((at) => solution(at / tube.end)[key]), colour: "#000000" };
}
