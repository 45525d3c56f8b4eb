import { forcesPhi } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { inspectCase } from "../../case/checks/inspect.ts";
import { DriveCode } from "../../backends/kernels/source/drive-code.ts";
import { FieldCode } from "../../backends/kernels/source/field-code.ts";
import { foldGroups } from "../../backends/kernels/history-folds.ts";
import type { Backend } from "../../dg/solver.ts";
import { STABLE_SOURCE_CFL } from "../../dg/source-step.ts";
import { STABLE_CFL } from "../../dg/time-step.ts";
import { TOLERATED_ERROR, auditEnergy, gaussShare } from "../measure/audit.ts";
import { dampingWarning, heatWarning } from "./damping.ts";
import { short } from "../format.ts";
import type { Run } from "../run.ts";

/** Of the species' charge densities. */
const TOLERATED_GAUSS_SHARE = 0.1;

/** Checks a case before any work. Throws for impossible data, and returns the warnings. */
export function warningsBefore(problem: Case, backend: Backend): string[] {
  const warnings = inspectCase(problem, backend);
  // Refuses expressions that are too long for a device.
  if (backend === "gpu") {
    DriveCode.of(problem);
    for (const { split } of foldGroups(problem)) new FieldCode(problem, split);
  }
  if (problem.cfl > STABLE_CFL[problem.order]) {
    warnings.push(
      `scheme.cfl = ${problem.cfl} is unstable at order ${problem.order}, whose limit is ${STABLE_CFL[problem.order]}. Do not trust this run.`,
    );
  }
  if (problem.sourceCfl > STABLE_SOURCE_CFL && problem.sources !== "implicit") {
    warnings.push(
      `scheme.source_cfl = ${problem.sourceCfl} may amplify oscillations. Keep it under ${STABLE_SOURCE_CFL}.`,
    );
  }
  return warnings;
}

/** What is wrong with a run so far, by subject. */
export function warningsAfter(run: Run): Map<string, string> {
  const found = {
    bounds: boundsWarning(run),
    energy: energyWarning(run),
    heat: heatWarning(run),
    damping: dampingWarning(run),
    gauss: gaussWarning(run),
    history: historyWarning(run),
  };
  return new Map(Object.entries(found).filter(([, text]) => text !== ""));
}

function boundsWarning({ problem, clock: { counts } }: Run): string {
  if (counts.limited_bounds === 0) return "";
  const remedy =
    problem.limiter === "subcell"
      ? "More cells would resolve these places."
      : 'If the flow has shocks, set scheme.limiter = "subcell".';
  return `The bound-preserving limiter changed an element ${counts.limited_bounds} times, to keep density and pressure positive. ${remedy}`;
}

function energyWarning({ problem, clock, solver }: Run): string {
  const { error, converted, noise } = auditEnergy(clock.history, solver.info.backend);
  // The time steps damp a wave too. While the faces damp it more, their warning speaks for both.
  const damped = problem.fieldHeating ? clock.supplied.damped : 0;
  if (Math.abs(error) <= Math.max(TOLERATED_ERROR * converted, noise, damped)) return "";
  const cures = [
    !problem.plasma.carriesGauss && 'physics.gauss_law = "carry"',
    !problem.fieldHeating && "scheme.field_heating = true",
  ].filter(Boolean);
  const remedy =
    cures.length > 0
      ? `Set ${cures.join(" and ")}.`
      : clock.implicitSteps > 0
        ? 'Implicit steps damp fast oscillations, and lose their energy. If those matter, set scheme.sources = "explicit" and scheme.source_cfl = 0.05. Otherwise use more cells.'
        : clock.sourceSteps > 0
          ? `Use a smaller scheme.source_cfl, such as ${short(problem.sourceCfl / 10, 2)}.`
          : "Use more cells, or a smaller scheme.cfl.";
  return `The run has ${error > 0 ? "gained" : "lost"} an energy of ${short(Math.abs(error), 3)} that no boundary or forcing accounts for, beside ${short(converted, 3)} that has changed form. Do not trust its energy budget. ${remedy}`;
}

function gaussWarning({ problem, grid, clock: { history } }: Run): string {
  const shares = history.map((row) => gaussShare(problem.plasma, grid.volume, row));
  const first = shares.findIndex((share) => share > TOLERATED_GAUSS_SHARE);
  if (first < 0 || forcesPhi(problem)) return "";
  const worst = shares.reduce((most, share) => Math.max(most, share));
  const remedy =
    first === 0
      ? "Give initial data that meet the law, on cells that resolve them."
      : "Use more cells, and check that any forcing conserves charge.";
  return `Gauss's law is off by up to ${short(100 * worst, 2)}% of the species' charge densities, from t = ${short(history[first].t)} on, so the electric force is wrong by as much. ${remedy}`;
}

function historyWarning({ problem, clock: { history } }: Run): string {
  for (const [name, { origin }] of problem.history) {
    const row = history.find((each) => Object.hasOwn(each, name) && !Number.isFinite(each[name]));
    if (row)
      return `${origin} is ${row[name]} at t = ${short(row.t)}. Look for a division by 0, or the root or logarithm of a negative number.`;
  }
  return "";
}
