import type { Case } from "../case/case.ts";
import { inspectCase } from "../case/inspect.ts";
import type { Backend, Counts } from "../scheme/solver.ts";
import { STABLE_CFL } from "../scheme/time-step.ts";

/** Checks a case before any work. Throws for impossible data, and returns the warnings. */
export function warningsBefore(problem: Case, backend: Backend): string[] {
  const warnings = inspectCase(problem, backend);
  if (problem.cfl > STABLE_CFL[problem.order]) {
    warnings.push(
      `scheme.cfl = ${problem.cfl} is unstable at order ${problem.order}, whose limit is ${STABLE_CFL[problem.order]}. Do not trust this run.`,
    );
  }
  return warnings;
}

export function warningsAfter(problem: Case, counts: Counts): string[] {
  if (counts.limited_bounds === 0) return [];
  const remedy =
    problem.limiter === "subcell"
      ? "More cells would resolve these places."
      : 'If the flow has shocks, set scheme.limiter = "subcell".';
  return [
    `The bound-preserving limiter changed an element ${counts.limited_bounds} times, to keep density and pressure positive. ${remedy}`,
  ];
}
