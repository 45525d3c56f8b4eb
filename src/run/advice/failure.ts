import { gridOf } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { hazardsOf } from "../../case/checks/inspect.ts";
import { Drives } from "../../case/drives.ts";
import { describePosition } from "../../case/initial/sampling.ts";
import { XpointError, inputError } from "../../support/errors.ts";
import type { Backend, Failure } from "../../dg/solver.ts";
import { DEFAULT_SOURCE_CFL } from "../../dg/source-step.ts";
import { POSITIVE_CFL } from "../../dg/time-step.ts";
import { short } from "../format.ts";
import { because, cflWarning, sourceCflWarning } from "./unstable.ts";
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
  const [t, where] = [short(failure.t, 6), `in the cell at ${describePosition(grid, centre)}`];
  const unstableStep = [cflWarning(problem), sourceCflWarning(problem)];
  const { cold, cleaning } = hazardsOf(problem, backend);
  const cause = because(...unstableStep, cold, cleaning);
  const others = remedies(problem, backend, stepping).join("; or ");
  // Implicit steps may have been taken all along, and the cleaning needs long to do harm.
  const isSure = cold !== "" || (unstableStep.some(Boolean) && !stepping.implicit);
  return new XpointError(
    "simulation",
    cause
      ? `The run failed at t = ${t}${cause} In the end ${what} ${where}.${isSure ? "" : ` If it still fails, try ${others}.`}`
      : `The run failed at t = ${t}: ${what} ${where}. Try ${others}.`,
  );
}

/** The likeliest first. */
function remedies(
  problem: Case,
  backend: Backend,
  { implicit, sourceLimited, bounded }: Stepping,
): string[] {
  const { cfl, sourceCfl } = problem;
  const used = implicit ? Math.min(cfl, POSITIVE_CFL) : cfl;
  const lowerCfl = `a smaller scheme.cfl, such as ${Math.min(used / 2, POSITIVE_CFL)} (it is ${cfl})`;
  const isBold = used > POSITIVE_CFL;
  // A run that blows up has fast sources by its end, so the waves may have set the steps before.
  if (isBold && !sourceLimited) return [lowerCfl];
  const limit = problem.limiter === "none" && 'scheme.limiter = "subcell"';
  // A shock with no limiter has nearly unphysical nodes, which a shorter step seldom mends.
  const ofShock = [limit, !implicit && implicitRemedy(problem)];
  const ofSteps = [
    sourceLimited
      ? `a smaller scheme.source_cfl, such as ${Math.min(sourceCfl / 2, DEFAULT_SOURCE_CFL)} (it is ${sourceCfl})`
      : lowerCfl,
    sourceLimited && implicitRemedy(problem),
    limit,
    backend === "gpu" && "the CPU back end, whose f64 holds colder and faster flow",
  ];
  return [
    isBold && lowerCfl,
    problem.forcing.length > 0 && "a weaker [forcing], which may drain or push the gas",
    ...(bounded && limit ? ofShock : ofSteps),
  ].filter((remedy) => remedy !== false);
}

export function describeStall(problem: Case, t: number, step: number): XpointError {
  const cause = because(cflWarning(problem), sourceCflWarning(problem));
  const fell = `time step fell to ${step}.`;
  return new XpointError(
    "simulation",
    cause
      ? `The run stalled at t = ${t}${cause} The ${fell}`
      : `The run stalled at t = ${t}: the ${fell} Check charge_to_mass and resistivity, or set ${implicitRemedy(problem)}.`,
  );
}
