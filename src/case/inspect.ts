import { FIELD_VARIABLES, MASS, NODE_SIZE, TAU } from "../physics/layout.ts";
import { energyMargin } from "../physics/recovery.ts";
import { COLUMNS } from "../scheme/fields.ts";
import { AXIS_NAMES } from "../scheme/grid.ts";
import type { Grid } from "../scheme/grid.ts";
import type { Backend } from "../scheme/solver.ts";
import { gridOf } from "./case.ts";
import type { Case } from "./case.ts";
import { InitialState } from "./initial.ts";
import { describePosition, samplePosition } from "./sampling.ts";

/** A mismatch below this share of the terms involved draws no warning. */
const TOLERANCE = 1e-3;
/** With q/τ below this, f32 holds the pressure to under two digits. */
const F32_MARGIN = 1e-5;
const BX = COLUMNS.length - FIELD_VARIABLES;
const EX = BX + 3;

interface Sample {
  readonly position: readonly [number, number];
  readonly values: Float64Array;
  readonly node: Float64Array;
}

/**
 * Looks at the initial data on a few thousand of the grid's nodes, so it is quick on any grid.
 * Throws for data that no plasma can have, and returns warnings for data that look unintended.
 */
export function inspectCase(problem: Case, backend: Backend): string[] {
  const grid = gridOf(problem);
  const initial = new InitialState(problem, grid);
  const [xs, ys = [0]] = grid.axes.map((_, axis) => sampleCoordinates(grid, axis));
  const samples = ys.flatMap((y) =>
    xs.map((x): Sample => {
      const node = new Float64Array(NODE_SIZE);
      initial.writeNode(x, y, node, 0);
      return { position: [x, y], values: initial.valuesAt(x, y).slice(), node };
    }),
  );
  const sizes = COLUMNS.map((_, k) =>
    samples.reduce((most, { values }) => Math.max(most, Math.abs(values[k])), 0),
  );
  const at = (sample: Sample): string => describePosition(grid, sample.position);
  const warnings = [...problem.warnings];

  const breaks = (first: number, sources: (sample: Sample) => number[]): Sample | undefined =>
    samples.find((sample) => {
      const slopes = grid.axes.map((_, axis) => slope(grid, initial, sample, first + axis, axis));
      const background = grid.axes.reduce(
        (sum, { low, high }, axis) => sum + sizes[first + axis] / (high - low),
        0,
      );
      const residual = Math.abs(sum(slopes) - sum(sources(sample)));
      const scale = TOLERANCE * (sum(slopes.map(Math.abs)) + background);
      return (
        residual >
        scale + 1e-7 * sum(sources(sample).map(Math.abs)) + 1e-9 * Math.max(...sizes.slice(BX))
      );
    });
  const monopole = breaks(BX, () => []);
  if (monopole)
    warnings.push(
      `The initial field breaks ∇·B = 0 at ${at(monopole)}. Derive bx and by from one flux function.`,
    );
  const { species, coupling } = problem.plasma;
  const charged = breaks(EX, ({ node }) =>
    species.map((s) => coupling * s.chargeToMass * node[s.offset + MASS]),
  );
  if (charged && !problem.forcing.some(([key]) => key === "phi")) {
    warnings.push(
      `The initial data break Gauss's law at ${at(charged)}. For a neutral plasma, charge_to_mass × rho × Γ must cancel between the species.`,
    );
  }
  warnings.push(...periodicJumps(problem, grid, initial, samples, sizes));

  for (const { name, offset } of backend === "gpu" ? species : []) {
    const cold = samples.find(
      ({ node }) => energyMargin(node, offset) < F32_MARGIN * node[offset + TAU],
    );
    if (cold) {
      warnings.push(
        `At ${at(cold)} the ${name} fluid is so fast and cold that f32 holds its pressure to under two digits. Use the CPU back end.`,
      );
    }
  }
  return warnings;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The nodes of evenly spread cells, among them the first, the last and the middle one. */
function sampleCoordinates(grid: Grid, axis: number): number[] {
  const { cells } = grid.axes[axis];
  const parts = grid.dimensions === 1 ? 2048 : 20;
  const chosen = Array.from({ length: parts + 1 }, (_, i) =>
    Math.min(Math.floor((i * cells) / parts), cells - 1),
  );
  return [...new Set(chosen)].flatMap((cell) =>
    grid.basis.nodes.map((_, i) => samplePosition(grid, axis, cell, i)),
  );
}

/** A difference quotient of the formula itself, so that a coarse grid raises no false alarm. */
function slope(
  grid: Grid,
  initial: InitialState,
  { position }: Sample,
  column: number,
  axis: number,
): number {
  const { low, high } = grid.axes[axis];
  const step = 1e-7 * (high - low);
  const [before, after] = [
    Math.max(position[axis] - step, low),
    Math.min(position[axis] + step, high),
  ];
  return (
    (valuesWith(initial, position, axis, after)[column] -
      valuesWith(initial, position, axis, before)[column]) /
    (after - before)
  );
}

function valuesWith(
  initial: InitialState,
  [x, y]: Sample["position"],
  axis: number,
  coordinate: number,
): Float64Array {
  return initial.valuesAt(axis === 0 ? coordinate : x, axis === 1 ? coordinate : y);
}

function periodicJumps(
  problem: Case,
  grid: Grid,
  initial: InitialState,
  samples: Sample[],
  sizes: number[],
): string[] {
  return grid.axes.flatMap(({ boundary, cells }, axis) => {
    if (boundary[0] !== "periodic") return [];
    const near = samplePosition(grid, axis, 0, 0);
    const far = samplePosition(grid, axis, cells - 1, grid.order - 1);
    for (const { position, values } of samples.filter((sample) => sample.position[axis] === near)) {
      const across = valuesWith(initial, position, axis, far);
      const k = values.findIndex(
        (value, i) =>
          Math.abs(value - across[i]) > TOLERANCE * sizes[i] + 1e-12 * Math.max(...sizes),
      );
      if (k >= 0) {
        const [from, to] = [values[k], across[k]].map((value) => Number(value.toPrecision(4)));
        return [
          `${problem.initial[k].origin} jumps from ${from} to ${to} across the periodic edge in ${AXIS_NAMES[axis]}, at ${describePosition(grid, position)}.`,
        ];
      }
    }
    return [];
  });
}
