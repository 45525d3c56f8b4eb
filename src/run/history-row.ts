/** One row of history.csv. docs/outputs.md defines the columns. */
export interface HistoryRow {
  readonly t: number;
  readonly step: number;
  readonly mass_ion: number;
  readonly mass_electron: number;
  readonly energy_total: number;
  readonly energy_magnetic: number;
  readonly energy_electric: number;
  readonly entropy: number;
  readonly max_lorentz: number;
  readonly div_b: number;
  readonly gauss_residual: number;
  readonly limited_bounds: number;
  readonly limited_tvb: number;
  readonly limited_subcell: number;
  readonly reconnected_flux?: number;
  readonly momentum_x: number;
  readonly momentum_y: number;
  readonly momentum_z: number;
  readonly energy_kinetic_ion: number;
  readonly energy_kinetic_electron: number;
  readonly energy_thermal_ion: number;
  readonly energy_thermal_electron: number;
  readonly energy_boundary: number;
  readonly energy_forcing: number;
  readonly energy_error: number;
  readonly limited_implicit: number;
}
