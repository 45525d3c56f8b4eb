import type { Band } from "../../dg/solver.ts";
import { gridOf, stepLimits } from "../case.ts";
import type { Case } from "../case.ts";
import { FieldEvaluator } from "../field-evaluator.ts";
import { initialExtremes } from "./extremes.ts";

/** Below this ωpΔt, f32 holds the slip's current as well as it holds ∇×B. */
const STIFF = 3;

/** Adds to a band of initial data their current, found in f64. It is null for a case that f32 serves without. */
export function withStiffCurrent(problem: Case): ((band: Band) => Band) | null {
  const { species, coupling } = problem.plasma;
  const ratio = Math.max(...species.map(({ chargeToMass }) => Math.abs(chargeToMass)));
  const frequency = ratio * Math.sqrt(coupling * initialExtremes(problem).most);
  if (problem.sources === "explicit" || frequency * stepLimits(problem).implicit < STIFF)
    return null;
  const evaluator = FieldEvaluator.of(problem, ["jx", "jy", "jz"]);
  return (band) => {
    const j = evaluator.evaluate(band, band.first * gridOf(problem).rowElements, problem.start);
    const current = new Float64Array(3 * j[0].length);
    for (let k = 0; k < 3; k++) j[k].forEach((value, node) => (current[3 * node + k] = value));
    return { ...band, current };
  };
}
