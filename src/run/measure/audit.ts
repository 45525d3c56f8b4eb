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
type Form = (typeof FORMS)[number] | keyof Balance;

/** A step's, as a share of the total energy. It adds up, since small increments are lost whole. */
const ROUND_OFF: Record<Backend, number> = { gpu: 1e-8, cpu: 1e-14, reference: 1e-14 };
/** Fewer steps have the sums' round-off. More would excuse an error that matters, whatever its cause. */
const ROUNDED_STEPS = { least: 100, most: 30000 };
/** Where no energy changes form, as in a travelling wave, it is judged by this share of the wave's. */
const STEADY_SHARE = 1e-3;
/** Field and flow are at work once their energy has changed by this share. A travelling wave's does not. */
const ACTIVE_SHARE = 0.01;
/** Of the energy that has changed form. It is stricter than TOLERATED_ERROR, since f64 removes it all. */
const TOLERATED_ROUND_OFF = 0.005;

export interface EnergyAudit {
  /** The `energy_error` of the largest size so far. */
  readonly error: number;
  /** The most energy that has been in another form than at the start. */
  readonly converted: number;
  /** An error below this says nothing of the scheme. */
  readonly noise: number;
  /** Whether the error matters beside a real conversion, and f32's round-off can account for it. */
  readonly spoiltByRoundOff: boolean;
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
  let [error, converted, noise, mostRoundOff, ofSums] = [0, 0, 0, 0, 0];
  let active = false;
  for (const row of rows) {
    const change = (forms: readonly Form[]): number =>
      forms.reduce((sum, form) => sum + Math.abs(row[form] - rows[0][form]), 0);
    // Each conversion is a loss to one form and a gain to another.
    converted = Math.max(converted, 0.5 * change([...FORMS, "energy_boundary", "energy_forcing"]));
    if (Math.abs(row.energy_error) > Math.abs(error)) error = row.energy_error;
    const moving = MOVING_FORMS.reduce((sum, form) => sum + row[form], 0);
    const roundOff = ROUND_OFF[backend] * row.energy_total;
    const steps = Math.min(Math.max(row.step, ROUNDED_STEPS.least), ROUNDED_STEPS.most);
    noise = Math.max(noise, roundOff * steps, TOLERATED_ERROR * STEADY_SHARE * moving);
    mostRoundOff = Math.max(mostRoundOff, roundOff * row.step);
    ofSums = roundOff * ROUNDED_STEPS.least;
    // Round-off moves the heat of a plasma in which nothing happens, but not its field or flow.
    active ||= change(MOVING_FORMS) > Math.max(ACTIVE_SHARE * moving, ofSums);
  }
  const size = Math.abs(error);
  const matters = active && size > Math.max(TOLERATED_ROUND_OFF * converted, ofSums);
  const spoiltByRoundOff = backend === "gpu" && matters && size <= mostRoundOff;
  return { error, converted, noise, spoiltByRoundOff };
}

/** As a share of the energy that has changed form. */
export const TOLERATED_ERROR = 0.01;

/** Gauss's residual over the species' mean charge densities, Σ|q|. It is 0 for neutral fluids. */
export function gaussShare({ species, coupling }: Plasma, volume: number, row: HistoryRow): number {
  const [ion, electron] = species.map(({ chargeToMass }) => Math.abs(chargeToMass));
  const charge = (ion * row.mass_ion + electron * row.mass_electron) / volume;
  return charge > 0 ? row.gauss_residual / (coupling * charge) : 0;
}
