import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { reductionsOf } from "../../case/diagnostics.ts";
import { foldLines, pencilLength } from "../../case/folding.ts";
import { Split } from "../../expression/split.ts";
import type { Rows } from "../../dg/grid.ts";
import { FieldEvaluator } from "../../case/field-evaluator.ts";
import { thermalEnergy } from "../../physics/energy.ts";
import { entropyDensity } from "../../physics/entropy.ts";
import { fieldMomentum } from "../../physics/heating.ts";
import {
  ELECTRIC,
  MAGNETIC,
  MASS,
  MOMENTUM,
  NODE_SIZE,
  Primitive,
  TAU,
  squaredNorm,
} from "../../physics/layout.ts";
import type { Nodes, Plasma } from "../../physics/layout.ts";
import { primitive } from "../../physics/state.ts";
import { addTotals, noTotals } from "../../dg/solver.ts";
import type { Totals } from "../../dg/solver.ts";
import type { FixedNodes } from "./fixed-nodes.ts";
import type { Mesh } from "./mesh.ts";

/** The integrals over a mesh's rows, summed a row at a time to keep round-off down. */
export function integrate(
  plasma: Plasma,
  mesh: Mesh,
  fixed: FixedNodes,
  nodes: Float64Array,
): Totals {
  const { grid, rows } = mesh;
  const w = new Primitive();
  const momentum = new Float64Array(4);
  let totals = noTotals();
  for (let first = grid.rowNodes; first <= rows.count * grid.rowNodes; first += grid.rowNodes) {
    const row = noTotals();
    momentum.fill(0);
    for (let node = first; node < first + grid.rowNodes; node++) {
      const at = node * NODE_SIZE;
      const weight =
        mesh.volume(Math.floor(node / grid.elementNodes)) *
        grid.meanWeights[node % grid.elementNodes];
      let charge = fixed.background(at);
      for (const species of plasma.species) {
        const mass = nodes[at + species.offset + MASS];
        const isIon = species.name === "ion";
        primitive(species, nodes, at, w);
        row[isIon ? "massIon" : "massElectron"] += weight * mass;
        row[isIon ? "kineticIon" : "kineticElectron"] += weight * mass * w.lorentzLessOne;
        row[isIon ? "thermalIon" : "thermalElectron"] += weight * thermalEnergy(species, w);
        row.tau += weight * nodes[at + species.offset + TAU];
        row.entropy += weight * entropyDensity(species, w);
        row.maxLorentz = Math.max(row.maxLorentz, 1 + w.lorentzLessOne);
        for (let k = 0; k < 3; k++)
          momentum[k] += weight * nodes[at + species.offset + MOMENTUM + k];
        charge += species.chargeToMass * mass;
      }
      fieldMomentum(plasma, nodes, at, weight, momentum);
      row.magneticSquared += weight * squaredNorm(nodes, at + MAGNETIC);
      row.electricSquared += weight * squaredNorm(nodes, at + ELECTRIC);
      row.divBSquared += weight * divergence(mesh, nodes, node, MAGNETIC) ** 2;
      row.gaussSquared +=
        weight * (divergence(mesh, nodes, node, ELECTRIC) - plasma.coupling * charge) ** 2;
    }
    [row.momentumX, row.momentumY, row.momentumZ] = momentum;
    totals = addTotals(totals, row);
  }
  return totals;
}

/** The divergence of the element's own polynomial. */
function divergence(mesh: Mesh, nodes: Nodes, node: number, vector: number): number {
  const { grid } = mesh;
  const element = Math.floor(node / grid.elementNodes);
  let sum = 0;
  for (let axis = 0; axis < grid.dimensions; axis++) {
    const i = grid.nodeIndex(node % grid.elementNodes, axis);
    const at = node * NODE_SIZE + vector + axis;
    for (let j = 0; j < grid.order; j++) {
      const change = nodes[at + (j - i) * grid.nodeStride(axis) * NODE_SIZE] - nodes[at];
      sum += mesh.scale(element, axis) * grid.basis.derivative[i][j] * change;
    }
  }
  return sum;
}

/** The folds that the case's [history] needs, over the nodes of some rows. */
export function reduceRows(problem: Case, rows: Rows, nodes: Nodes, t: number): number[] {
  const grid = gridOf(problem);
  const { folds, compiler } = reductionsOf(problem);
  const split = new Split(
    compiler.graph,
    folds.map(({ term }) => term),
  );
  const first = rows.first * grid.rowElements;
  const tables = new FieldEvaluator(problem, split).evaluate(nodes, first, t);
  const length = pencilLength(grid, rows);
  return foldLines(
    grid,
    rows,
    folds.map(({ fold }) => fold),
    (pencil, line, k) => {
      const isMaximum = folds[k].fold === "max";
      let total = isMaximum ? -Infinity : 0;
      for (let element = pencil * length; element < (pencil + 1) * length; element++) {
        const half = 0.5 * grid.elementWidth(first + element, 0);
        for (let i = 0; i < grid.order; i++) {
          const value = tables[k][element * grid.elementNodes + line * grid.order + i];
          total = isMaximum ? Math.max(total, value) : total + half * grid.basis.weights[i] * value;
        }
      }
      return total;
    },
  );
}
