import type { Case } from "../case/case.ts";
import { describePosition } from "../case/sampling.ts";
import { XpointError } from "../scheme/errors.ts";
import type { Grid } from "../scheme/grid.ts";
import type { Backend, Failure } from "../scheme/solver.ts";
import { POSITIVE_CFL } from "../scheme/time-step.ts";

export function describeFailure(
  problem: Case,
  grid: Grid,
  backend: Backend,
  failure: Failure,
): XpointError {
  const centre = grid.axes.map((_, axis) =>
    grid.coordinate(axis, grid.cellIndex(failure.element, axis), 0),
  );
  const what =
    failure.block === "field"
      ? "the electromagnetic field stopped being finite"
      : `the ${failure.block} fluid became unphysical (no positive density and pressure, or not finite)`;
  const remedies = [
    `a smaller scheme.cfl, such as ${Math.min(problem.cfl / 2, POSITIVE_CFL)} (it is ${problem.cfl})`,
    problem.limiter !== "subcell" && 'scheme.limiter = "subcell"',
    "more cells",
    backend === "gpu" && "the CPU back end, whose f64 holds colder and faster flow",
  ];
  return new XpointError(
    "simulation",
    `The run failed at t = ${Number(failure.t.toPrecision(6))}: ${what} in the cell at ${describePosition(grid, centre)}. Try ${remedies.filter(Boolean).join("; or ")}.`,
  );
}
