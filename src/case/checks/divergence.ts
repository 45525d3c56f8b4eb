// Whether the initial data and the forcing keep ∇·B = 0 and Gauss's law.
import { COLUMNS } from "../../dg/fields.ts";
import type { Axis, Position } from "../../dg/grid.ts";
import type { Formula } from "../../expression/parser.ts";
import type { Program } from "../../expression/program.ts";
import { STATE_VARIABLES, stateValues } from "../../expression/state.ts";
import { FLUID_VARIABLES, MASS } from "../../physics/layout.ts";
import { compileFormulas, forcesPhi, gridOf } from "../case.ts";
import type { Case } from "../case.ts";
import { Drives } from "../drives.ts";
import { FixedData } from "../initial/fixed.ts";
import type { Sample } from "../initial/initial.ts";
import { describePosition } from "../initial/sampling.ts";
import { jumpAcross, seams } from "./seams.ts";

/** A mismatch below this share of the terms involved draws no warning. */
export const TOLERANCE = 1e-3;
/** A faint wave's Γ − 1 unbalances the charges at second order, which its author means to neglect. */
const FAINT_CONTRACTION = 1e-4;
/** A potential may jump by this share of the flux through a cell. */
const FAINT_SHEET = 0.01;
/** A forcing is tried at so many pairs of a place and a time, and on each seam at so many times. */
const [TRIALS, SEAM_TRIALS] = [4096, 32];
export const BX = COLUMNS.indexOf("bx");
export const EX = BX + 3;

/** ∇·F of three formulas, by difference quotients, so that a coarse grid raises no false alarm. */
class Divergence {
  /** Of the point last measured: ∇·F, and the sum of its terms' sizes. */
  value = 0;
  size = 0;
  /** Those along the grid's axes. */
  readonly formulas: readonly Formula[];
  readonly program: Program;
  private readonly axes: readonly Axis[];
  private readonly shifted = [0, 0, 0];

  constructor(problem: Case, formulas: readonly Formula[], first: number) {
    this.axes = problem.axes;
    this.formulas = formulas.slice(first, first + problem.axes.length);
    this.program = compileFormulas(problem, this.formulas);
  }

  measure(position: Position, t: number, state?: Float64Array): void {
    const { axes, program, shifted } = this;
    this.value = this.size = 0;
    if (program.isConstant) return;
    for (let axis = 0; axis < axes.length; axis++) {
      const { low, high } = axes[axis];
      const step = 1e-7 * (high - low);
      for (let k = 0; k < 3; k++) shifted[k] = position[k];
      const from = (shifted[axis] = Math.max(position[axis] - step, low));
      const before = program.evaluate(shifted, t, state)[axis];
      const to = (shifted[axis] = Math.min(position[axis] + step, high));
      const slope = (program.evaluate(shifted, t, state)[axis] - before) / (to - from);
      this.value += slope;
      this.size += Math.abs(slope);
    }
  }
}

/** `sizes` has the largest magnitude of each of COLUMNS. */
export function divergenceWarnings(
  problem: Case,
  samples: readonly Sample[],
  sizes: readonly number[],
): string[] {
  const forces = (key: string): boolean => problem.forcing.some(([forced]) => forced === key);
  const { carriesGauss, species } = problem.plasma;
  const isVacuum = carriesGauss && species.every(({ chargeToMass }) => chargeToMass === 0);
  const isForced = problem.forcing.length > 0;
  return [
    cutPotential(problem, sizes) ?? monopoles(problem, samples, sizes),
    !forcesPhi(problem) && charges(problem, samples, sizes),
    isForced && !forces("psi") && forcedMonopoles(problem, samples),
    isForced && !forcesPhi(problem) && !isVacuum && forcedCharges(problem, samples),
  ].filter((warning) => typeof warning === "string");
}

/** The curl of a jump is a sheet of B, which no node holds. */
function cutPotential(problem: Case, sizes: readonly number[]): string | null {
  const { potential, start } = problem;
  if (!potential) return null;
  const grid = gridOf(problem);
  const faint = FAINT_SHEET * grid.widest * Math.max(...sizes.slice(BX, EX));
  let program: Program | null = null;
  for (const seam of seams(problem, potential)) {
    const { jump, across } = jumpAcross(seam, (position) =>
      (program ??= compileFormulas(problem, potential)).evaluate(position, start),
    );
    const along = jump.map((change, k) => Math.abs(change - across * (seam.normal[k] ?? 0)));
    const most = Math.max(...along);
    if (most > faint + TOLERANCE * Math.abs(across))
      return `${potential[along.indexOf(most)].origin} jumps by ${Number(most.toPrecision(2))} at ${describePosition(grid, seam.sides[0])}. Its curl leaves out the sheet of B there, so field lines may end on it. Make it continuous: to end it at r = R, multiply it by max(0, 1 - (r/R)^2)^3.`;
  }
  return null;
}

/** The residual that initial data may have anywhere, from the sizes of a field and of round-off. */
function allowance({ axes }: Case, sizes: readonly number[], first: number): number {
  const extents = axes.map(({ low, high }) => high - low);
  const typical = extents.reduce((sum, extent, axis) => sum + sizes[first + axis] / extent, 0);
  return TOLERANCE * typical + (1e-8 * Math.max(...sizes.slice(BX))) / Math.max(...extents);
}

function monopoles(
  problem: Case,
  samples: readonly Sample[],
  sizes: readonly number[],
): string | null {
  // The curl of a potential has no divergence, so only what is given as B needs a look.
  const given = problem.initial.map((formula) => formula.parts?.b ?? formula);
  const b = new Divergence(problem, given, BX);
  if (b.program.isConstant) return null;
  const allowed = allowance(problem, sizes, BX);
  let place = samples.find(({ position }) => {
    b.measure(position, problem.start);
    return Math.abs(b.value) > TOLERANCE * b.size + allowed;
  })?.position;
  for (const seam of place ? [] : seams(problem, b.formulas)) {
    const { across } = jumpAcross(seam, (position) => b.program.evaluate(position, problem.start));
    if (Math.abs(across) > TOLERANCE * Math.max(...sizes.slice(BX, EX))) place ??= seam.sides[0];
  }
  return place
    ? `The initial field breaks ∇·B = 0 at ${describePosition(gridOf(problem), place)}. Derive it as the curl of a vector potential.`
    : null;
}

function charges(
  problem: Case,
  samples: readonly Sample[],
  sizes: readonly number[],
): string | null {
  const { species, coupling, carriesGauss } = problem.plasma;
  const e = new Divergence(problem, problem.initial, EX);
  const allowed = allowance(problem, sizes, EX);
  const fixed = problem.background && FixedData.of(problem);
  const charged = samples.find(({ position, node, values }) => {
    let charge = fixed?.backgroundAt(position) ?? 0;
    let excused = 1e-7 * Math.abs(charge);
    for (let s = 0; s < 2; s++) {
      const { chargeToMass, offset } = species[s];
      const mass = node[offset + MASS];
      const contraction = Math.min(mass - values[s * FLUID_VARIABLES], FAINT_CONTRACTION * mass);
      charge += chargeToMass * mass;
      excused += Math.abs(chargeToMass) * (1e-7 * mass + contraction);
    }
    e.measure(position, problem.start);
    return (
      Math.abs(e.value - coupling * charge) > TOLERANCE * e.size + allowed + coupling * excused
    );
  });
  if (!charged) return null;
  const fate = carriesGauss ? ", and the run keeps that error" : "";
  return `The initial data break Gauss's law at ${describePosition(gridOf(problem), charged.position)}${fate}. For a neutral plasma, charge_to_mass × rho × Γ must cancel between the species and any physics.background_charge.`;
}

function forcedMonopoles(problem: Case, samples: readonly Sample[]): string | null {
  const found = forcedResidual(problem, samples, BX, [0, 0]);
  return found && `${found} breaks ∇·B = 0. Force B with a curl, as bx = "ddy(f)", by = "-ddx(f)".`;
}

function forcedCharges(problem: Case, samples: readonly Sample[]): string | null {
  const { species, coupling, carriesGauss } = problem.plasma;
  const perMass = species.map(({ chargeToMass }) => coupling * chargeToMass);
  const found = forcedResidual(problem, samples, EX, perMass);
  const fate = carriesGauss ? "drifts with the plasma" : "the cleaning removes";
  return (
    found &&
    `${found} does not conserve charge, and leaves an error in Gauss's law that ${fate}. Give an antenna no divergence, as with ex = "ddy(f)", ey = "-ddx(f)", and let sources of mass cancel in charge. Or hold an antenna's charge in place with physics.gauss_law = "clean", and forcing.phi = χ ∫∇·F dt, where F is the forcing of E.`
  );
}

/**
 * Where a forcing F of a field has ∇·F ≠ Σ perMass × a species' source of mass: its key and place.
 * The state is held at the initial one.
 */
function forcedResidual(
  problem: Case,
  samples: readonly Sample[],
  first: number,
  perMass: readonly number[],
): string | null {
  const { axes, start, end, plasma } = problem;
  const { forcing } = Drives.of(problem).formulas;
  const field = new Divergence(problem, forcing, first);
  const masses = [forcing[0], forcing[FLUID_VARIABLES]];
  const sources = compileFormulas(problem, masses);
  const state = stateValues(plasma, samples[0].node, 0, new Float64Array(STATE_VARIABLES.length));
  // Steps of the golden ratio spread any run of trials evenly over the time.
  const timeOf = (trial: number): number => start + ((trial * 0.6180339887) % 1) * (end - start);
  const worst = { residual: 0, origin: "", position: samples[0].position, t: start };
  const isGiven = (formula: Formula): boolean => problem.forcing.some(([, f]) => f === formula);
  const [ofField, ofMass] = [field.formulas, masses.filter((_, s) => perMass[s])].map((formulas) =>
    formulas.filter(isGiven).map(({ origin }) => origin),
  );
  if (ofField.length + ofMass.length === 0) return null;
  const extent = Math.max(...axes.map(({ low, high }) => high - low));
  let size = 0;
  for (let trial = 0; trial < Math.max(TRIALS, samples.length); trial++) {
    const { position, node } = samples[trial % samples.length];
    const t = timeOf(trial);
    field.measure(position, t, stateValues(plasma, node, 0, state));
    const rates = sources.evaluate(position, t, state);
    const [ion, electron] = [perMass[0] * rates[0], perMass[1] * rates[1]];
    const strength = Math.hypot(...field.program.evaluate(position, t, state)) / extent;
    size = Math.max(size, field.size + strength + Math.abs(ion) + Math.abs(electron));
    const residual = Math.abs(field.value - ion - electron);
    const [origin] = Math.abs(field.value) > Math.abs(ion + electron) ? ofField : ofMass;
    if (residual > worst.residual) Object.assign(worst, { residual, origin, position, t });
  }
  // A current that ends at an edge leaves a sheet of charge.
  for (const seam of seams(problem, field.formulas)) {
    for (let trial = 0; trial < SEAM_TRIALS; trial++) {
      const [t, position] = [timeOf(trial), seam.sides[0]];
      const { across } = jumpAcross(seam, (side) => field.program.evaluate(side, t, state));
      const residual = Math.abs(across) / extent;
      if (residual > worst.residual)
        Object.assign(worst, { residual, origin: ofField[0], position, t });
    }
    if (worst.residual > TOLERANCE * size) break;
  }
  if (!(worst.residual > TOLERANCE * size)) return null;
  return `${worst.origin}: at ${describePosition(gridOf(problem), worst.position)}, t = ${Number(worst.t.toPrecision(3))}, the forcing`;
}
