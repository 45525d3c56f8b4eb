// Warnings of what the scheme has damped out of the field, and of what that did to the plasma.
import { short } from "../format.ts";
import type { Run } from "../run.ts";
import type { Symptom } from "./symptoms.ts";

/** Of the plasma's thermal energy. A coarse shock at σ = 10 sheds half of this beside itself. */
const TOLERATED_HEAT = 0.15;
/** Of the most energy that the field has held. */
const TOLERATED_DAMPING = 0.01;

export function heatSymptom(run: Run): Symptom | null {
  const { history, supplied } = run.clock;
  const thermal = history.reduce(
    (most, row) => Math.max(most, row.energy_thermal_ion + row.energy_thermal_electron || 0),
    0,
  );
  const share = supplied.unshocked / thermal;
  if (!(share > TOLERATED_HEAT)) return null;
  const text = `Away from shocks, the scheme has turned enough of the field into heat to make ${short(100 * Math.min(share, 1), 2)}% of the plasma's thermal energy. Do not trust the temperature or the density.`;
  return tooCoarse(run, text, "so strong a field");
}

/** With no heating at all, the warning of the energy budget says this. */
export function dampingSymptom(run: Run): Symptom | null {
  const { history, supplied } = run.clock;
  const held = history.reduce(
    (most, row) => Math.max(most, row.energy_magnetic + row.energy_electric),
    0,
  );
  const share = supplied.damped / held;
  if (!run.problem.fieldHeating || !(share > TOLERATED_DAMPING)) return null;
  const text = `The scheme has damped ${short(100 * Math.min(share, 1), 2)}% of the field's energy away, in plasma too thin to take it as heat.`;
  return tooCoarse(run, text, "these waves");
}

function tooCoarse(run: Run, text: string, what: string): Symptom {
  const advice = `The grid is too coarse for ${what}. ${fieldRemedy(run)}`;
  return { text, advice, unresolved: true };
}

/** What resolves a smooth field. */
export function fieldRemedy({ problem }: Run): string {
  return problem.order < 4 ? "Use scheme.order = 4, or more cells." : "Use more cells.";
}
