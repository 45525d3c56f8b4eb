import type { Case } from "../../case/case.ts";
import { longestStep } from "../../dg/source-step.ts";
import type { StepLimits } from "../../dg/source-step.ts";
import type { Clock } from "../clock.ts";
import { short } from "../format.ts";

/** Explicit sources at the waves' step, explicit ones at a shorter step, or implicit ones. */
export type Way = "resolved" | "shortened" | "implicit";

const SOURCES = "plasma oscillation, gyration, friction or acceleration";

export function describeSteps(way: Way, problem: Case, limits: StepLimits, clock: Clock): string {
  const t = short(clock.t, 3);
  const explicit = longestStep(limits, clock.rates, false);
  if (way === "resolved")
    return "The sources are explicit: the time step resolves plasma oscillation, gyration and friction.";
  if (way === "implicit") {
    const cost =
      explicit < limits.implicit
        ? `, which takes ${short(limits.implicit / explicit, 2)} times as many steps`
        : "";
    return `From t = ${t} the sources are implicit, with a time step of ${short(limits.implicit, 3)}. Plasma oscillations and gyration that are faster than a step are damped. To resolve them, set scheme.sources = "explicit"${cost}.`;
  }
  const remedy =
    4 * explicit < limits.implicit
      ? ` If they need not be resolved, ${implicitRemedy(problem)} takes longer steps.`
      : "";
  return `At t = ${t} the sources (${SOURCES}) set the time step: ${short(explicit, 3)}, where the waves would allow ${short(limits.explicit, 3)}. They are explicit, and resolved.${remedy}`;
}

/** What makes a case's sources implicit. */
export function implicitRemedy({ plasma }: Case): string {
  return `scheme.sources = "implicit"${plasma.carriesGauss ? "" : ' with physics.gauss_law = "carry"'}`;
}
