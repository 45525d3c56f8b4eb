// The causes that several symptoms can share.
import { stepLimits } from "../../case/case.ts";
import { hazardsOf } from "../../case/checks/inspect.ts";
import { STABLE_SOURCE_CFL } from "../../dg/source-step.ts";
import { STABLE_CFL } from "../../dg/time-step.ts";
import type { Run } from "../run.ts";
import { fieldRemedy } from "./damping.ts";
import { oscillationWarning } from "./step-notices.ts";
import { SHOCK_ADVICE } from "./symptoms.ts";
import type { Symptom } from "./symptoms.ts";
import { because, cflWarning, sourceCflWarning } from "./unstable.ts";

/** Each symptom's warning. Those of one cause get the same text, which starts with that cause. */
export function diagnose(run: Run, found: Record<string, Symptom | null>): Record<string, string> {
  const all = Object.values(found).filter((symptom) => symptom !== null);
  const oscillation = oscillationWarning(run.clock);
  const unstable = all.length > 0 ? instability(run, all) : "";
  // The oscillation that implicit steps have damped is where the energy went.
  const damped = !unstable && oscillation && found.energy?.unresolved ? found.energy : null;
  const unresolved = all.filter((symptom) => symptom.unresolved && symptom !== damped);
  const shared = unstable ? all : unresolved.length > 1 ? unresolved : [];
  const cause = unstable || because(lackOfResolution(run, found));
  const together = `The run went wrong${cause} ${shared.map(({ text }) => text).join(" ")}`;
  const ofOscillation = damped ? `${oscillation} ${damped.text}` : oscillation;
  const warning = (symptom: Symptom): string => {
    if (symptom === damped) return ofOscillation;
    return shared.includes(symptom) ? together : `${symptom.text} ${symptom.advice}`;
  };
  return {
    // An instability's own oscillation is nothing to keep.
    oscillation: unstable ? "" : ofOscillation,
    ...Object.fromEntries(
      Object.entries(found).map(([subject, symptom]) => [subject, symptom ? warning(symptom) : ""]),
    ),
  };
}

/** An unstable setting is blamed only if the run shows that it has come into play. */
function instability(run: Run, symptoms: readonly Symptom[]): string {
  const { problem, clock } = run;
  const grown = symptoms.some((symptom) => symptom.grown);
  const explicit = clock.implicitSteps < clock.step;
  const stableStep = (stepLimits(problem).explicit * STABLE_CFL[problem.order]) / problem.cfl;
  const overstepped =
    clock.implicitSteps + clock.sourceSteps < clock.step ||
    clock.history.some(
      ({ t, step }, i, rows) => i > 0 && t - rows[i - 1].t > (step - rows[i - 1].step) * stableStep,
    );
  const amplified =
    clock.sourceSteps > 0 || clock.rates.fastest * run.longestStep > STABLE_SOURCE_CFL;
  return because(
    explicit && (grown || overstepped) && cflWarning(problem),
    explicit && (grown || amplified) && sourceCflWarning(problem),
    grown && !problem.plasma.carriesGauss && hazardsOf(problem, run.solver.info.backend).cleaning,
  );
}

/** Heat and damping are counted away from shocks, so they tell a coarse grid from a lack of limiting. */
function lackOfResolution(
  run: Run,
  { bounds, heat, damping }: Record<string, Symptom | null>,
): string {
  const { limiter } = run.problem;
  const ofField = heat ?? damping;
  if (bounds && limiter === "none" && !ofField)
    return `scheme.limiter = "none" lets steep fronts ring. ${SHOCK_ADVICE} Otherwise use more cells.`;
  const shocks = bounds && limiter !== "subcell" ? ` ${SHOCK_ADVICE}` : "";
  return `the grid is too coarse. ${ofField ? fieldRemedy(run) : "Use more cells."}${shocks}`;
}
