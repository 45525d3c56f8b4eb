// What a run's history says of the run's own errors.
import type { Plasma } from "../../physics/layout.ts";
import type { Backend } from "../../dg/solver.ts";
import type { HistoryRow } from "../../dg/history-row.ts";

type Balance = Pick<HistoryRow, "energy_total" | "energy_boundary" | "energy_forcing">;

const MOVING_FORMS = [
  "energy_magnetic",
  "energy_electric",
  "energy_kinetic_ion",
  "energy_kinetic_electron",
] as const;
const FORMS = [
  ...MOVING_FORMS,
  ...(["energy_thermal_ion", "energy_thermal_electron", "mass_ion", "mass_electron"] as const),
];

/** A step's, as a share of the total energy. It adds up, since small increments are lost whole. */
const ROUND_OFF: Record<Backend, number> = { gpu: 1e-8, cpu: 1e-14, reference: 1e-14 };
/** Fewer steps have the sums' round-off. More would excuse an error that matters, whatever its cause. */
const ROUNDED_STEPS = { least: 100, most: 30000 };
/** Where no energy changes form, as in a travelling wave, it is judged by this share of the wave's. */
const STEADY_SHARE = 1e-3;

export interface EnergyAudit {
  /** The `energy_error` of the largest size so far. */
  readonly error: number;
  /** The most energy that has been in another form than at the start. */
  readonly converted: number;
  /** An error below this says nothing. */
  readonly noise: number;
}

/** Rows from a checkpoint of format 1 have no audit, which then starts after them. */
function isAudited(row: HistoryRow): boolean {
  return !Number.isNaN(row.energy_error);
}

/** The energy that has appeared from nowhere since the first audited row of `history`. */
export function energyError(row: Balance, history: readonly HistoryRow[]): number {
  const origin = history.find(isAudited) ?? row;
  const change = (column: keyof Balance): number => row[column] - origin[column];
  return change("energy_total") - change("energy_boundary") - change("energy_forcing");
}

export function auditEnergy(history: readonly HistoryRow[], backend: Backend): EnergyAudit {
  const rows = history.filter(isAudited);
  let [error, converted, noise] = [0, 0, 0];
  for (const row of rows) {
    const changes = [...FORMS, "energy_boundary" as const, "energy_forcing" as const].map((form) =>
      Math.abs(row[form] - rows[0][form]),
    );
    // Each conversion is a loss to one form and a gain to another.
    converted = Math.max(converted, 0.5 * changes.reduce((sum, change) => sum + change));
    if (Math.abs(row.energy_error) > Math.abs(error)) error = row.energy_error;
    const moving = MOVING_FORMS.reduce((sum, form) => sum + row[form], 0);
    const steps = Math.min(Math.max(row.step, ROUNDED_STEPS.least), ROUNDED_STEPS.most);
    const roundOff = ROUND_OFF[backend] * steps;
    noise = Math.max(noise, roundOff * row.energy_total, TOLERATED_ERROR * STEADY_SHARE * moving);
  }
  return { error, converted, noise };
}

/** As a share of the energy that has changed form. */
export const TOLERATED_ERROR = 0.01;

/** Gauss's residual over the species' mean charge densities, Σ|q|. It is 0 for neutral fluids. */
export function gaussShare({ species, coupling }: Plasma, volume: number, row: HistoryRow): number {
  const [ion, electron] = species.map(({ chargeToMass }) => Math.abs(chargeToMass));
  const charge = (ion * row.mass_ion + electron * row.mass_electron) / volume;
  return charge > 0 ? row.gauss_residual / (coupling * charge) : 0;
}
