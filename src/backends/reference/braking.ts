// Finds the shocks that brake the flow, as at a wall or where two streams meet. Such a shock crosses
// the nodes slowly beside its own waves, and unless it is broad and steady it sheds a ripple at each.
import { fastSpeedSquared } from "../../physics/state.ts";
import { BRAKING } from "../../dg/limiters.ts";
import type { Mesh } from "./mesh.ts";

/**
 * The least of three measures across the cell's shortest side: the flow's convergence less its
 * rotation, and its speed up the pressure's gradient, both over the fast speed, and that gradient.
 */
export function braking(mesh: Mesh, state: Float64Array, element: number): number {
  const { grid, plasma } = mesh;
  const nodes = mesh.nodes(element);
  const fluids = nodes.map((node) => mesh.fluids(state, node));
  const axes = grid.axes.map((_, axis) => axis);
  const widths = axes.map((axis) => grid.elementWidth(element, axis));
  const change = (values: number[], axis: number): number => {
    const [low, high] = mesh.faceMeans(values, axis);
    return ((high - low) * Math.min(...widths)) / widths[axis];
  };
  const ofSpecies = (s: number): number => {
    const w = fluids.map((both) => both[s]);
    const u = axes.map((axis) => w.map((each) => each.u(axis)));
    const p = w.map((each) => each.p);
    const speeds2 = nodes.map(
      (node, n) => (1 + w[n].lorentzLessOne) ** 2 * fastSpeedSquared(plasma, state, node),
    );
    const curl = axes.flatMap((a) =>
      axes.slice(0, a).map((b) => change(u[b], a) - change(u[a], b)),
    );
    const gradient = axes.map((axis) => change(p, axis) / mesh.mean(p));
    const steepness = Math.hypot(...gradient);
    if (steepness === 0) return 0;
    let [fall, headwind] = [-BRAKING.rotationWeight * Math.hypot(...curl), 0];
    for (const axis of axes) {
      const [low, high] = mesh.faceMeans(u[axis], axis);
      fall -= change(u[axis], axis);
      headwind += ((low + high) * gradient[axis]) / steepness;
    }
    return Math.min(Math.min(fall, headwind) / Math.sqrt(mesh.mean(speeds2)), steepness);
  };
  return Math.max(ofSpecies(0), ofSpecies(1));
}
