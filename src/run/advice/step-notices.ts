import type { Case } from "../../case/case.ts";
import { LARGE_OSCILLATION, longestStep } from "../../dg/source-step.ts";
import type { StepLimits } from "../../dg/source-step.ts";
import type { Clock } from "../clock.ts";
import { short } from "../format.ts";

/** Explicit sources at the waves' step, explicit ones at a shorter step, or implicit ones. */
export type Way = "resolved" | "shortened" | "implicit";

const SOURCES = "plasma oscillation, gyration, friction, acceleration or forcing";

export function describeSteps(way: Way, problem: Case, limits: StepLimits, clock: Clock): string {
  const t = short(clock.t, 3);
  const explicit = longestStep(limits, clock.rates, false);
  if (way === "resolved")
    return "The sources are explicit: the time step resolves plasma oscillation, gyration and friction.";
  const implicit = longestStep(limits, clock.rates, true);
  if (way === "implicit") {
    const cost =
      explicit < implicit
        ? `, which takes ${short(implicit / explicit, 2)} times as many steps`
        : "";
    return `From t = ${t} the sources are implicit, with a time step of ${short(implicit, 3)}. Plasma oscillations and gyration that are faster than a step are damped. To resolve them, set scheme.sources = "explicit"${cost}.`;
  }
  const remedy =
    4 * explicit < implicit
      ? ` If they need not be resolved, ${implicitRemedy(problem)} takes longer steps.`
      : "";
  return `At t = ${t} the sources (${SOURCES}) set the time step: ${short(explicit, 3)}, where the waves would allow ${short(limits.explicit, 3)}. They are explicit, and resolved.${remedy}`;
}

/** What "auto" has cost the oscillations, if they held much of the energy. */
export function oscillationWarning({ dampedShare }: Clock): string {
  if (dampedShare <= LARGE_OSCILLATION.share) return "";
  return `A plasma oscillation held ${short(100 * dampedShare, 2)}% of the energy when scheme.sources = "auto" turned implicit, and implicit steps damp it. To keep it, set scheme.sources = "explicit".`;
}

export function outrunWarning({ outrunAt }: Clock): string {
  if (outrunAt === null) return "";
  return `At t = ${short(outrunAt, 3)} a drive made the sources too fast for the time step, and there was no memory for the copy of the state that takes a step back. Do not trust the run from there on. Use a smaller scheme.cfl.`;
}

/** What makes a case's sources implicit. */
export function implicitRemedy({ plasma }: Case): string {
  return `scheme.sources = "implicit"${plasma.carriesGauss ? "" : ' with physics.gauss_law = "carry"'}`;
}
