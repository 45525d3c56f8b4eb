// The size of the terms behind each quantity, beside which a momentum of 1e-17 is round-off.
import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import type { FieldName } from "../../dg/fields.ts";
import type { HistoryRow } from "../../dg/history-row.ts";
import type { Norms } from "./movement.ts";

type Scale = Pick<Norms, "scale" | "isScaleKnown">;

const known = (scale: number): Scale => ({ scale, isScaleKnown: true });
const guessed = (energy: number): Scale => ({ scale: Math.max(energy, 1), isScaleKnown: false });

export function columnScale(name: string, size: number, problem: Case, row: HistoryRow): Scale {
  const energy = row.energy_total;
  if (problem.history.some(([own]) => own === name)) return guessed(energy);
  // These are squares, so a weak wave's energy keeps its digits far below the total's round-off.
  if (/^energy_(kinetic|magnetic|electric)/.test(name)) return known(Math.sqrt(size * energy));
  if (/^(energy_|momentum_|entropy)/.test(name)) return known(energy);
  const field = fieldStrength(problem, row) / (problem.output.reconnectedFlux?.b0 ?? 1);
  if (name === "reconnection_rate") return known(field);
  return known(name === "reconnected_flux" ? field * longestSide(problem) : size);
}

export function fieldScale(name: FieldName, problem: Case, row: HistoryRow): Scale {
  const { volume } = gridOf(problem);
  const [ion, electron] = problem.plasma.species.map(({ chargeToMass }) => Math.abs(chargeToMass));
  if (problem.derived.some(([own]) => own === name)) return guessed(row.energy_total / volume);
  if (/^[uv][xyz]_/.test(name)) return known(1);
  if (/^([be][xyz]$|b_magnitude|ohm_)/.test(name)) return known(fieldStrength(problem, row));
  if (name === "flux_function") return known(fieldStrength(problem, row) * longestSide(problem));
  if (/^(j[xyz]|charge)$/.test(name))
    return known((ion * row.mass_ion + electron * row.mass_electron) / volume);
  // In a density, a pressure or Γ nothing cancels, so its own size is its scale.
  if (/^(rho|p|temperature|lorentz)_/.test(name)) return known(0);
  return guessed(row.energy_total / volume);
}

/** That of a field which held all the energy. */
function fieldStrength(problem: Case, row: HistoryRow): number {
  return Math.sqrt((2 * problem.plasma.coupling * row.energy_total) / gridOf(problem).volume);
}

function longestSide({ axes }: Case): number {
  return Math.max(...axes.map(({ low, high }) => high - low));
}
