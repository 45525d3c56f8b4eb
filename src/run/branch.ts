// Going on from a checkpoint under a changed case.
import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { Drives } from "../case/drives.ts";
import { FixedData } from "../case/initial/fixed.ts";
import { InitialState } from "../case/initial/initial.ts";
import { spreadPositions } from "../case/initial/sampling.ts";
import { differingKeys, isOutputKey } from "../case/checks/compare.ts";
import { NODE_SIZE, PHI } from "../physics/layout.ts";
import type { Nodes } from "../physics/layout.ts";
import { recoverPressure } from "../physics/recovery.ts";
import { inputError } from "../support/errors.ts";

const SETTINGS = [
  ...(["plasma", "cfl", "sources", "sourceCfl", "limiter", "tvbConstant", "subcellOrder"] as const),
  ...(["sparesSmoothField", "flux", "acousticLlf", "fieldHeating", "heatingWidth"] as const),
];

/** What acts once a run has begun, as text to compare. */
function laws(problem: Case): string {
  const { graph, outputs } = Drives.of(problem).split;
  const drives = graph.reach(outputs).map((term) => {
    const { operation, variable, value } = graph.terms[term];
    return operation?.name ?? variable ?? value;
  });
  const charges = spreadPositions(gridOf(problem)).map((position) =>
    FixedData.of(problem).backgroundAt(position),
  );
  const boundaries = problem.axes.map(({ boundary }) => boundary);
  return JSON.stringify([SETTINGS.map((name) => problem[name]), drives, charges, boundaries]);
}

function layout({ axes, order, start }: Case): string {
  return JSON.stringify([
    order,
    start,
    axes.map(({ low, high, cells, faces }) => [low, high, cells, faces]),
  ]);
}

/** Whether two cases have one grid and one initial state, as far as some thousand nodes show. */
export function startAlike(a: Case, b: Case): boolean {
  const start = (problem: Case): string =>
    new InitialState(problem, gridOf(problem))
      .samples()
      .map(({ values }) => values.join())
      .join();
  return layout(a) === layout(b) && start(a) === start(b);
}

/** Refuses a case that the stored state does not fit. Returns a warning, if the change will do nothing. */
export function checkBranch(before: Case, after: Case): string | null {
  const changed = differingKeys([before, after]).filter(
    (key) => !isOutputKey(key) && key !== "title",
  );
  if (layout(before) !== layout(after))
    throw inputError(
      `A run goes on with its own grid, order and start, which ${changed.join(", ")} would change. Start a new run instead.`,
    );
  if (changed.length === 0 || laws(before) !== laws(after)) return null;
  return `${changed.join(", ")} changes only the initial data, and the run goes on from its stored state.`;
}

/** Makes a stored state suit a changed case. It keeps each conserved variable but φ. */
export function adapted(before: Case, after: Case, stored: Nodes): Nodes {
  const withNewGamma = after.plasma.species.filter(
    ({ gamma }, s) => gamma !== before.plasma.species[s].gamma,
  );
  const dropsPhi = after.plasma.carriesGauss && !before.plasma.carriesGauss;
  if (withNewGamma.length === 0 && !dropsPhi) return stored;
  const nodes = Float64Array.from(stored);
  for (let node = 0; node < nodes.length; node += NODE_SIZE) {
    if (dropsPhi) nodes[node + PHI] = 0;
    for (const species of withNewGamma) recoverPressure(species, nodes, node);
  }
  return nodes;
}
