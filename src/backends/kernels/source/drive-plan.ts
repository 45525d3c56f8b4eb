// Who evaluates a case's drives: the shaders, or for a forcing too long for a GPU's, the host.
import { gridOf, timeOrder } from "../../../case/case.ts";
import type { Case } from "../../../case/case.ts";
import { DRIVE_NAMES, Drives } from "../../../case/drives.ts";
import { FixedData } from "../../../case/initial/fixed.ts";
import { rungeKuttaStages } from "../../../dg/runge-kutta.ts";
import { DEPENDS } from "../../../expression/graph.ts";
import { Split } from "../../../expression/split.ts";
import { oncePerPrecision } from "../precision.ts";
import { ExpressionCode } from "./expression-code.ts";
import { MOST_OPERATIONS } from "./host-terms.ts";

/** The numbers that any device can bind in one buffer, which must hold three rows. */
const LEAST_BINDING = 2 ** 25;

export interface DrivePlan {
  /** Of the terms that the shaders evaluate. */
  readonly split: Split;
  /** Those that the host evaluates at each node, for each stage. They are in the spare channels of `fixed`. */
  readonly hosted: readonly number[];
  readonly fixed: FixedData;
}

export const drivePlan = oncePerPrecision((problem, precision): DrivePlan => {
  const { split, terms, forcingRate } = Drives.of(problem);
  const { graph } = split;
  if (precision === "f64" || fitsGpu(problem))
    return { split, hosted: [], fixed: FixedData.of(problem) };
  const hosted = [...new Set(terms.forcing)].filter(
    (term) => !split.isGiven(term) && !(graph.terms[term].dependence & DEPENDS.state),
  );
  const left = new Split(
    graph,
    DRIVE_NAMES.flatMap((drive) =>
      terms[drive].filter((term) => drive !== "forcing" || !hosted.includes(term)),
    ).concat(forcingRate ?? []),
  );
  const stages = Math.max(
    ...[false, true].map((implicit) => rungeKuttaStages(timeOrder(problem, implicit)).length),
  );
  return { split: left, hosted, fixed: new FixedData(problem, left, stages * hosted.length) };
});

function fitsGpu(problem: Case): boolean {
  const { split, terms } = Drives.of(problem);
  const leafOf = (term: number): { code: string; exponent: number } | null =>
    split.isGiven(term) || split.graph.terms[term].variable ? { code: "", exponent: 0 } : null;
  // A sponge evaluates the inflow a second time.
  const operations = [...Object.values(terms), problem.sponge ? terms.inflow : []].reduce(
    (sum, outputs) => sum + new ExpressionCode(split.graph, outputs, leafOf, "f32").cost,
    0,
  );
  const numbers = 3 * gridOf(problem).rowNodes * (FixedData.of(problem).channels + 1);
  return operations <= MOST_OPERATIONS && numbers <= LEAST_BINDING;
}
