// Straight lines in the subcells of a line of nodes: in each species' ρ, u and p, and in the field.
import { FIELD, NODE_SIZE } from "../../physics/layout.ts";
import type { Primitive, Species } from "../../physics/layout.ts";
import { conserved, soundSpeedSquared } from "../../physics/state.ts";
import { RECONSTRUCTION, subcellFaces } from "../../dg/limiters.ts";
import type { Mesh } from "./mesh.ts";

/** The one of a and b that is nearer to 0, or 0 if their signs differ. */
export function gentler(a: number, b: number): number {
  return a * b <= 0 ? 0 : Math.abs(a) < Math.abs(b) ? a : b;
}

/** For each face between the line's subcells, the nodes on its two sides. `factor` scales the slopes. */
export function reconstruct(
  mesh: Mesh,
  state: Float64Array,
  line: number[],
  factor: number,
): Float64Array[] {
  const { basis, order } = mesh.grid;
  const fluids = line.map((node) => mesh.fluids(state, node));
  const slopesOf = (value: (i: number) => number): number[] =>
    limitedSlopes(
      mesh,
      line.map((_, i) => value(i)),
    ).map((slope) => factor * slope);
  const fluidSlopes = [0, 1].map((s) =>
    (["rho", "p", "ux", "uy", "uz"] as const).map((name) => slopesOf((i) => fluids[i][s][name])),
  );
  const fieldSlopes = Array.from({ length: NODE_SIZE - FIELD }, (_, k) =>
    slopesOf((i) => state[line[i] + FIELD + k]),
  );
  return subcellFaces(basis).map((xi, face) => {
    const pair = new Float64Array(2 * NODE_SIZE);
    for (const side of [0, 1]) {
      const [i, node] = [face + side, side * NODE_SIZE];
      const change = (slopes: number[]): number => slopes[i] * (xi - basis.nodes[i]);
      fieldSlopes.forEach((slopes, k) => {
        pair[node + FIELD + k] = state[line[i] + FIELD + k] + change(slopes);
      });
      mesh.plasma.species.forEach((species, s) => {
        const w = fluids[i][s];
        const changes = fluidSlopes[s].map(change);
        const cap = i === 0 || i === order - 1 ? endCap(species, w, changes) : 1;
        const [rho, p, ...u] = [w.rho, w.p, w.ux, w.uy, w.uz].map((at, k) => at + cap * changes[k]);
        conserved(species, rho, u, p, pair, node);
      });
    }
    return pair;
  });
}

/** An inner node has the central slope, held to its one-sided ones. An end has at most the next node's. */
function limitedSlopes({ grid }: Mesh, values: number[]): number[] {
  const xi = grid.basis.nodes;
  const sided = xi.slice(1).map((next, i) => (values[i + 1] - values[i]) / (next - xi[i]));
  const steepening = RECONSTRUCTION.steepening(grid.order);
  const inner = sided
    .slice(1)
    .map((above, i) => gentler(0.5 * (sided[i] + above), steepening * gentler(sided[i], above)));
  const last = inner.length - 1;
  return [gentler(sided[0], inner[0]), ...inner, gentler(sided[last + 1], inner[last])];
}

/**
 * The factor that keeps an end node's change within a fraction of its ρ and p, and of its sound speed
 * in rapidity. Its slope is one-sided, and would otherwise leave a cold, fast node unphysical.
 */
function endCap(species: Species, w: Primitive, [rho, p, ...du]: number[]): number {
  const along = du.reduce((sum, change, k) => sum + change * w.u(k), 0) / (1 + w.lorentzLessOne);
  const rapidity2 = du.reduce((sum, change) => sum + change * change, 0) - along * along;
  const mach = Math.sqrt(Math.max(rapidity2, 0) / soundSpeedSquared(species, w));
  return Math.min(
    1,
    RECONSTRUCTION.endCap / Math.max(Math.abs(rho) / w.rho, Math.abs(p) / w.p, mach),
  );
}
