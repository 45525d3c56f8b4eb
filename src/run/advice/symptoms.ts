// What a run's counts and history show to be wrong, each with the advice that it gets by itself.
import { forcesPhi } from "../../case/case.ts";
import { TOLERATED_ERROR, auditEnergy, gaussShare } from "../measure/audit.ts";
import { short } from "../format.ts";
import type { Run } from "../run.ts";

export interface Symptom {
  readonly text: string;
  readonly advice: string;
  /** Whether it can come of a flow that the grid does not resolve. */
  readonly unresolved?: boolean;
  /** Whether it is an error that has grown, as an instability's does. */
  readonly grown?: boolean;
}

/** Of the species' charge densities. */
const TOLERATED_GAUSS_SHARE = 0.1;

export const SHOCK_ADVICE = 'If the flow has shocks, set scheme.limiter = "subcell".';

export function boundsSymptom({ problem, clock: { counts } }: Run): Symptom | null {
  if (counts.limited_bounds === 0) return null;
  return {
    text: `The bound-preserving limiter changed an element ${counts.limited_bounds} times, to keep density and pressure positive.`,
    advice:
      problem.limiter === "subcell"
        ? "If the flow is smooth there, use more cells. A strong shock can need it on any grid."
        : SHOCK_ADVICE,
    unresolved: true,
  };
}

export function energySymptom(run: Run): Symptom | null {
  const { problem, clock, solver } = run;
  const audit = auditEnergy(clock.history, solver.info.backend);
  const { error, converted } = audit;
  // The time steps damp a wave too. While the faces damp it more, their warning speaks for both.
  const damped = problem.fieldHeating ? clock.supplied.damped : 0;
  const exceeds = Math.abs(error) > Math.max(TOLERATED_ERROR * converted, audit.noise);
  if (Math.abs(error) <= damped || !(exceeds || audit.spoiltByRoundOff)) return null;
  const text = `The run has ${error > 0 ? "gained" : "lost"} an energy of ${short(Math.abs(error), 3)} that no boundary or forcing accounts for, beside ${short(converted, 3)} that has changed form. Do not trust its energy budget.`;
  const own = energyAdvice(run);
  if (!audit.spoiltByRoundOff) return { text, ...own, grown: error > 0 };
  // In a long run, round-off could account for an error of any cause.
  const otherwise = exceeds ? ` If the error stays there, it is the scheme's. ${own.advice}` : "";
  return {
    text: `Round-off in f32 adds up, since the plasma holds ${short(clock.history[0].energy_total / converted, 2)} times the energy that it converts. ${text}`,
    advice: `Use the CPU back end.${otherwise}`,
  };
}

function energyAdvice({ problem, clock }: Run): Pick<Symptom, "advice" | "unresolved"> {
  const cures = [
    !problem.plasma.carriesGauss && 'physics.gauss_law = "carry"',
    !problem.fieldHeating && "scheme.field_heating = true",
  ].filter(Boolean);
  if (cures.length > 0) return { advice: `Set ${cures.join(" and ")}.` };
  if (clock.implicitSteps === 0 && 2 * clock.sourceSteps > clock.step)
    return {
      advice: `Use a smaller scheme.source_cfl, such as ${short(problem.sourceCfl / 10, 2)}.`,
    };
  const advice =
    clock.implicitSteps > 0
      ? 'Implicit steps damp fast oscillations, and lose their energy. If those matter, set scheme.sources = "explicit" and scheme.source_cfl = 0.05. Otherwise use more cells.'
      : "Use more cells, or a smaller scheme.cfl.";
  return { advice, unresolved: true };
}

export function gaussSymptom({ problem, grid, clock: { history } }: Run): Symptom | null {
  const shares = history.map((row) => gaussShare(problem.plasma, grid.volume, row));
  const first = shares.findIndex((share) => share > TOLERATED_GAUSS_SHARE);
  if (first < 0 || forcesPhi(problem)) return null;
  const worst = shares.reduce((most, share) => Math.max(most, share));
  const text = `Gauss's law is off by up to ${short(100 * worst, 2)}% of the species' charge densities, from t = ${short(history[first].t)} on, so the electric force is wrong by as much.`;
  if (first === 0)
    return { text, advice: "Give initial data that meet the law, on cells that resolve them." };
  return problem.forcing.length > 0
    ? { text, advice: "Check that the forcing conserves charge, or use more cells.", grown: true }
    : { text, advice: "Use more cells.", unresolved: true, grown: true };
}
