// The settings that make the steps unstable, in words that serve before a run and as a cause after it.
import type { Case } from "../../case/case.ts";
import { DEFAULT_SOURCE_CFL, STABLE_SOURCE_CFL } from "../../dg/source-step.ts";
import { POSITIVE_CFL, STABLE_CFL } from "../../dg/time-step.ts";
import { implicitRemedy } from "./step-notices.ts";

/** Implicit steps have their own bound on the CFL number, and none from the sources. */
export function cflWarning({ cfl, order, sources }: Case): string {
  if (cfl <= STABLE_CFL[order] || sources === "implicit") return "";
  return `scheme.cfl = ${cfl} is unstable at order ${order}, whose limit is ${STABLE_CFL[order]}. Set scheme.cfl = ${POSITIVE_CFL}.`;
}

export function sourceCflWarning(problem: Case): string {
  if (problem.sourceCfl <= STABLE_SOURCE_CFL || problem.sources === "implicit") return "";
  return `scheme.source_cfl = ${problem.sourceCfl} amplifies fast oscillations, as any above ${STABLE_SOURCE_CFL} does. Set scheme.source_cfl = ${DEFAULT_SOURCE_CFL}, or ${implicitRemedy(problem)}.`;
}

/** Ends a sentence with causes, each of which has its remedy. It is "" if they all are. */
export function because(...causes: (string | false)[]): string {
  const named = causes.filter(Boolean);
  return named.length > 0 ? `, most likely because ${named.join(" Also, ")}` : "";
}
