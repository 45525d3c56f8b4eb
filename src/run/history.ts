import type { Case } from "../case/case.ts";
import { MAGNETIC, NODE_SIZE } from "../physics/layout.ts";
import type { Grid } from "../scheme/grid.ts";
import { lagrangeBasis } from "../scheme/lobatto.ts";
import { readBands } from "../scheme/solver.ts";
import type { Solver, Totals } from "../scheme/solver.ts";
import { energyError } from "./audit.ts";
import type { Clock } from "./clock.ts";
import type { HistoryRow } from "./history-row.ts";

export async function measureRow(
  problem: Case,
  grid: Grid,
  solver: Solver,
  { t, step, counts, supplied, history }: Clock,
): Promise<HistoryRow> {
  const line = problem.output.reconnectedFlux;
  const [totals, flux] = await Promise.all([
    solver.measure(),
    line && reconnectedFlux(grid, solver, line.y),
  ]);
  const { volume } = grid;
  const { limited_implicit, ...limiterCounts } = counts;
  const row = {
    t,
    step,
    mass_ion: totals.massIon,
    mass_electron: totals.massElectron,
    energy_total: totalEnergy(problem, totals),
    energy_magnetic: totals.magneticSquared / (2 * problem.plasma.coupling),
    energy_electric: totals.electricSquared / (2 * problem.plasma.coupling),
    entropy: totals.entropy,
    max_lorentz: totals.maxLorentz,
    div_b: Math.sqrt(totals.divBSquared / volume),
    gauss_residual: Math.sqrt(totals.gaussSquared / volume),
    ...limiterCounts,
    ...(line && flux !== null ? { reconnected_flux: flux / line.b0 } : {}),
    momentum_x: totals.momentumX,
    momentum_y: totals.momentumY,
    momentum_z: totals.momentumZ,
    energy_kinetic_ion: totals.kineticIon,
    energy_kinetic_electron: totals.kineticElectron,
    energy_thermal_ion: totals.thermalIon,
    energy_thermal_electron: totals.thermalElectron,
    energy_boundary: supplied.boundary,
    energy_forcing: supplied.forcing,
  };
  return { ...row, energy_error: energyError(row, history), limited_implicit };
}

export function totalEnergy({ plasma }: Case, totals: Totals): number {
  const field = (totals.magneticSquared + totals.electricSquared) / (2 * plasma.coupling);
  return totals.massIon + totals.massElectron + totals.tau + field;
}

/** ½∫|By(x, y)|dx, and in 3D its mean over z. Where y is a face, the mean of its two sides. */
async function reconnectedFlux(grid: Grid, solver: Solver, y: number): Promise<number> {
  const nudge = 1e-9 * grid.meanWidth(1);
  const cells = [...new Set([y - nudge, y + nudge].map((side) => grid.locate(1, side).cell))];
  const bands =
    grid.dimensions === 2
      ? await Promise.all(cells.map((first) => solver.read({ first, count: 1 })))
      : readBands(solver, grid);
  const stride = grid.nodeStride(1) * NODE_SIZE;
  let integral = 0;
  for await (const { first, count, nodes } of bands) {
    for (let i = 0; i < count * grid.rowElements; i++) {
      const element = first * grid.rowElements + i;
      const cell = grid.cellIndex(element, 1);
      if (!cells.includes(cell)) continue;
      const width = grid.width(1, cell);
      const basis = lagrangeBasis(
        grid.basis.nodes,
        (2 * (y - grid.coordinate(1, cell, 0))) / width,
      );
      const area = (2 * grid.elementVolume(element)) / (width * grid.basis.weights[0]);
      for (const start of grid.lineStarts[1]) {
        const at = (i * grid.elementNodes + start) * NODE_SIZE + MAGNETIC + 1;
        const by = basis.reduce((sum, share, j) => sum + share * nodes[at + j * stride], 0);
        integral += area * grid.meanWeights[start] * Math.abs(by);
      }
    }
  }
  const depth = grid.dimensions === 2 ? 1 : grid.axes[2].high - grid.axes[2].low;
  return (0.5 * integral) / (cells.length * depth);
}
