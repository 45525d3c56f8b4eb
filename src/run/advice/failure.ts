import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { Drives } from "../../case/drives.ts";
import { describePosition } from "../../case/initial/sampling.ts";
import { XpointError, inputError } from "../../support/errors.ts";
import type { Backend, Failure } from "../../dg/solver.ts";
import { DEFAULT_SOURCE_CFL, STABLE_SOURCE_CFL } from "../../dg/source-step.ts";
import { POSITIVE_CFL } from "../../dg/time-step.ts";
import { short } from "../format.ts";
import { implicitRemedy } from "./step-notices.ts";

/** How the run was stepping when it failed. */
interface Stepping {
  readonly implicit: boolean;
  readonly sourceLimited: boolean;
  /** Whether the bound-preserving limiter has had to act. */
  readonly bounded: boolean;
}

export function describeFailure(
  problem: Case,
  backend: Backend,
  failure: Failure,
  stepping: Stepping,
): XpointError {
  const grid = gridOf(problem);
  const centre = grid.axes.map((_, axis) =>
    grid.coordinate(axis, grid.cellIndex(failure.element, axis), 0),
  );
  if (typeof failure.block === "number") {
    return inputError(
      `${Drives.of(problem).describeFault(failure.block)}, but is not in the step from t = ${short(failure.t, 6)}, in the cell at ${describePosition(grid, centre)}.`,
    );
  }
  const what =
    failure.block === "field"
      ? "the electromagnetic field stopped being finite"
      : failure.block === "solve"
        ? "the implicit solve for the sources of both species did not converge"
        : `the ${failure.block} fluid became unphysical (no positive density and pressure, or not finite)`;
  return new XpointError(
    "simulation",
    `The run failed at t = ${short(failure.t, 6)}: ${what} in the cell at ${describePosition(grid, centre)}. Try ${remedies(problem, backend, stepping).join("; or ")}.`,
  );
}

/** Where a setting is known to be unsafe, only that. A CFL number that sets no step is never named. */
function remedies(
  problem: Case,
  backend: Backend,
  { implicit, sourceLimited, bounded }: Stepping,
): string[] {
  const { cfl, sourceCfl } = problem;
  const used = implicit ? Math.min(cfl, POSITIVE_CFL) : cfl;
  const shorter = sourceLimited
    ? `a smaller scheme.source_cfl, such as ${Math.min(sourceCfl / 2, DEFAULT_SOURCE_CFL)} (it is ${sourceCfl})`
    : `a smaller scheme.cfl, such as ${Math.min(used / 2, POSITIVE_CFL)} (it is ${cfl})`;
  if (sourceLimited && sourceCfl > STABLE_SOURCE_CFL) return [shorter, implicitRemedy(problem)];
  if (!sourceLimited && used > POSITIVE_CFL) return [shorter];
  // A shock with no limiter has nearly unphysical nodes, which a shorter step does not mend.
  if (bounded && problem.limiter === "none" && problem.forcing.length === 0)
    return ['scheme.limiter = "subcell"', ...(implicit ? [] : [implicitRemedy(problem)])];
  const drains =
    problem.forcing.length > 0 && "a weaker [forcing], which may drain or push the gas";
  return [
    drains,
    shorter,
    !implicit && sourceLimited && implicitRemedy(problem),
    problem.limiter === "none" && 'scheme.limiter = "subcell"',
    backend === "gpu" && "the CPU back end, whose f64 holds colder and faster flow",
  ].filter((remedy) => remedy !== false);
}

export function describeStall(problem: Case, t: number, step: number): XpointError {
  return new XpointError(
    "simulation",
    `The run stalled at t = ${t}: the time step fell to ${step}. Check charge_to_mass and resistivity, or set ${implicitRemedy(problem)}.`,
  );
}
