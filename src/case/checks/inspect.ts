import { FIELD_VARIABLES, FLUID_VARIABLES, MASS, Primitive, TAU } from "../../physics/layout.ts";
import { STATE_VARIABLES, stateValues } from "../../expression/state.ts";
import { energyMargin } from "../../physics/recovery.ts";
import { plasmaFrequencySquared } from "../../physics/sources.ts";
import { primitive } from "../../physics/state.ts";
import { inputError } from "../../support/errors.ts";
import { COLUMNS } from "../../dg/fields.ts";
import { AXIS_NAMES, hasBoundary } from "../../dg/grid.ts";
import type { Grid, Position } from "../../dg/grid.ts";
import type { Backend } from "../../dg/solver.ts";
import { compileFormulas, forcesPhi, gridOf } from "../case.ts";
import type { Case } from "../case.ts";
import { Drives, faultNumber } from "../drives.ts";
import { FixedData } from "../initial/fixed.ts";
import { InitialState } from "../initial/initial.ts";
import type { Sample } from "../initial/initial.ts";
import { describePosition, samplePosition } from "../initial/sampling.ts";

/** A mismatch below this share of the terms involved draws no warning. */
const TOLERANCE = 1e-3;
/** With q/τ below this, f32 holds the pressure to under two digits. */
const F32_MARGIN = 1e-5;
/** In skin depths. On finer cells, the cleaning's growth is under 1e-3 of the plasma frequency. */
const WIDEST_CLEAN_CELL = 0.5;
/** A perturbation below this share of the state changes it by less than an ulp a step. */
const F32_CONTRAST = 5e-5;
/** A faint wave's Γ − 1 unbalances the charges at second order, which its author means to neglect. */
const FAINT_CONTRACTION = 1e-4;
const BX = COLUMNS.length - FIELD_VARIABLES;
const EX = BX + 3;

/**
 * Looks at the initial data on a few thousand of the grid's nodes, so it is quick on any grid.
 * Throws for data that no plasma can have, and returns warnings for data that look unintended.
 */
export function inspectCase(problem: Case, backend: Backend): string[] {
  const grid = gridOf(problem);
  const initial = new InitialState(problem, grid);
  const samples = initial.samples();
  const sizes = COLUMNS.map((_, k) =>
    samples.reduce((most, { values }) => Math.max(most, Math.abs(values[k])), 0),
  );
  const at = (sample: Sample): string => describePosition(grid, sample.position);
  const warnings = [...problem.warnings];
  checkDrives(problem, grid, samples);

  const breaks = (
    first: number,
    sources: (sample: Sample) => number[],
    excused: (sample: Sample) => number = () => 0,
  ): Sample | undefined =>
    samples.find((sample) => {
      const slopes = grid.axes.map((_, axis) => slope(grid, initial, sample, first + axis, axis));
      const extent = Math.max(...grid.axes.map(({ low, high }) => high - low));
      const typical = grid.axes.reduce(
        (sum, { low, high }, axis) => sum + sizes[first + axis] / (high - low),
        0,
      );
      const residual = Math.abs(sum(slopes) - sum(sources(sample)));
      const roundOff =
        1e-7 * sum(sources(sample).map(Math.abs)) + (1e-8 * Math.max(...sizes.slice(BX))) / extent;
      return (
        residual > TOLERANCE * (sum(slopes.map(Math.abs)) + typical) + roundOff + excused(sample)
      );
    });
  const monopole = breaks(BX, () => []);
  if (monopole)
    warnings.push(
      `The initial field breaks ∇·B = 0 at ${at(monopole)}. Derive it as the curl of a vector potential.`,
    );
  const { species, coupling } = problem.plasma;
  const charged = breaks(
    EX,
    ({ node, position }) => [
      ...species.map((s) => coupling * s.chargeToMass * node[s.offset + MASS]),
      coupling * FixedData.of(problem).backgroundAt(position),
    ],
    ({ node, values }) =>
      sum(
        species.map((s, i) => {
          const [mass, rho] = [node[s.offset + MASS], values[i * FLUID_VARIABLES]];
          return (
            coupling * Math.abs(s.chargeToMass) * Math.min(mass - rho, FAINT_CONTRACTION * mass)
          );
        }),
      ),
  );
  if (charged && !forcesPhi(problem)) {
    const fate = problem.plasma.carriesGauss ? ", and the run keeps that error" : "";
    warnings.push(
      `The initial data break Gauss's law at ${at(charged)}${fate}. For a neutral plasma, charge_to_mass × rho × Γ must cancel between the species and any physics.background_charge.`,
    );
  }
  if (!problem.plasma.carriesGauss) warnings.push(...unstableCleaning(problem, grid, samples));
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
  const contrast = backend === "gpu" ? largestContrast(samples, sizes) : 0;
  if (contrast > 1e-12 && contrast < F32_CONTRAST) {
    warnings.push(
      `The initial data depart from a uniform state by only ${contrast.toPrecision(1)} of its size, and f32 rounds away much of so faint a seed. Use a seed of 1e-4 or more, or the CPU back end.`,
    );
  }
  return warnings;
}

/** The widest range of any variable, over its size. Speeds are at least sound's, and fields √p. */
function largestContrast(samples: readonly Sample[], sizes: readonly number[]): number {
  const contrasts = COLUMNS.map((name, k) => {
    const values = samples.map((sample) => sample.values[k]);
    const first = k < FLUID_VARIABLES || k >= BX ? 0 : FLUID_VARIABLES;
    const [rho, ux, uy, uz, p] = sizes.slice(first);
    const speed = Math.max(ux, uy, uz, Math.sqrt(p / (rho + p)));
    const size =
      k >= BX
        ? Math.max(...sizes.slice(BX), Math.sqrt(p))
        : name.startsWith("v")
          ? speed
          : sizes[k];
    return (Math.max(...values) - Math.min(...values)) / size;
  });
  return Math.max(...contrasts);
}

/** Finds most mistakes in what the run will evaluate, before it starts. */
function checkDrives(problem: Case, grid: Grid, samples: readonly Sample[]): void {
  const drives = Drives.of(problem);
  const state = new Float64Array(STATE_VARIABLES.length);
  for (const drive of ["forcing", "resistivity", "sponge"] as const) {
    const program = compileFormulas(problem, drives.formulas[drive]);
    for (const { position, node } of drives.has(drive) ? samples : []) {
      const values = program.evaluate(
        position,
        problem.start,
        stateValues(problem.plasma, node, 0, state),
      );
      const k = values.findIndex(
        (value) => !Number.isFinite(value) || (value < 0 && drive !== "forcing"),
      );
      if (k >= 0)
        throw inputError(
          `${drives.describeFault(faultNumber(drive, k))}, but is ${values[k]} at ${describePosition(grid, position)}, t = ${problem.start}.`,
        );
    }
  }
}

/** The paper's cleaning feeds grid-scale Langmuir waves. See docs/method.md. */
function unstableCleaning(problem: Case, grid: Grid, samples: readonly Sample[]): string[] {
  const { plasma } = problem;
  const w = new Primitive();
  const frequency2 = samples.map(({ node }) =>
    sum(plasma.species.map((s) => plasmaFrequencySquared(plasma, s, primitive(s, node, 0, w)))),
  );
  const width = grid.widest * Math.sqrt(Math.max(...frequency2));
  const causes = [
    width > WIDEST_CLEAN_CELL && `on cells ${Number(width.toPrecision(2))} skin depths wide`,
    width > 0 && hasBoundary(grid.axes, "outflow") && "at an outflow boundary",
  ].filter(Boolean);
  if (causes.length === 0) return [];
  const remedy = forcesPhi(problem)
    ? ", with physics.background_charge in place of forcing.phi"
    : "";
  return [
    `physics.gauss_law = "clean" is unstable ${causes.join(" and ")}: in a long run, noise grows into a wrong result. Set physics.gauss_law = "carry"${remedy}.`,
  ];
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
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
  position: Position,
  axis: number,
  coordinate: number,
): Float64Array {
  return initial.valuesAt(position.with(axis, coordinate));
}

function periodicJumps(
  problem: Case,
  grid: Grid,
  initial: InitialState,
  samples: Sample[],
  sizes: number[],
): string[] {
  // A component that is only round-off is judged beside its like: light speed, or the whole field.
  const kinSize = (column: number): number =>
    column >= BX ? Math.max(...sizes.slice(BX)) : Number(COLUMNS[column].startsWith("v"));
  return grid.axes.flatMap(({ boundary, cells }, axis) => {
    if (boundary[0] !== "periodic") return [];
    const near = samplePosition(grid, axis, 0, 0);
    const far = samplePosition(grid, axis, cells - 1, grid.order - 1);
    for (const { position, values } of samples.filter((sample) => sample.position[axis] === near)) {
      const across = valuesWith(initial, position, axis, far);
      const k = values.findIndex(
        (value, i) => Math.abs(value - across[i]) > TOLERANCE * sizes[i] + 1e-12 * kinSize(i),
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
