import type { Case } from "../case/case.ts";
import { MAGNETIC, NODE_SIZE } from "../physics/layout.ts";
import type { Grid } from "../scheme/grid.ts";
import { lagrangeBasis } from "../scheme/lobatto.ts";
import type { Counts, Solver } from "../scheme/solver.ts";
import type { HistoryRow } from "./history-row.ts";

export async function measureRow(
  problem: Case,
  grid: Grid,
  solver: Solver,
  { t, step, counts }: { t: number; step: number; counts: Counts },
): Promise<HistoryRow> {
  const line = problem.output.reconnectedFlux;
  const [totals, flux] = await Promise.all([
    solver.measure(),
    line && reconnectedFlux(grid, solver, line.y),
  ]);
  const volume = grid.elementVolume * grid.rows * grid.rowElements;
  const magnetic = totals.magneticSquared / (2 * problem.plasma.coupling);
  const electric = totals.electricSquared / (2 * problem.plasma.coupling);
  return {
    t,
    step,
    mass_ion: totals.massIon,
    mass_electron: totals.massElectron,
    energy_total: totals.fluidEnergy + magnetic + electric,
    energy_magnetic: magnetic,
    energy_electric: electric,
    entropy: totals.entropy,
    max_lorentz: totals.maxLorentz,
    div_b: Math.sqrt(totals.divBSquared / volume),
    gauss_residual: Math.sqrt(totals.gaussSquared / volume),
    ...counts,
    ...(line && flux !== null ? { reconnected_flux: flux / line.b0 } : {}),
  };
}

/** ½∫|By(x, y)|dx. Where y is a face, the mean of its two sides. */
async function reconnectedFlux(grid: Grid, solver: Solver, y: number): Promise<number> {
  const nudge = 1e-9 * grid.spacing[1];
  const rows = [...new Set([y - nudge, y + nudge].map((side) => grid.locate(1, side).cell))];
  const bands = await Promise.all(rows.map((first) => solver.read({ first, count: 1 })));
  let integral = 0;
  for (const { first, nodes } of bands) {
    const xi = (2 * (y - grid.coordinate(1, first, 0))) / grid.spacing[1];
    const basis = lagrangeBasis(grid.basis.nodes, xi);
    for (let element = 0; element < grid.rowElements; element++) {
      grid.basis.weights.forEach((weight, i) => {
        const bottom = element * grid.elementNodes + i;
        const by = basis.reduce(
          (sum, share, j) =>
            sum + share * nodes[(bottom + j * grid.order) * NODE_SIZE + MAGNETIC + 1],
          0,
        );
        integral += 0.5 * grid.spacing[0] * weight * Math.abs(by);
      });
    }
  }
  return (0.5 * integral) / bands.length;
}
