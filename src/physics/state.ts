import { MASS, MOMENTUM, PRESSURE, TAU, squaredNorm } from "./layout.ts";
import type { Nodes, Primitive, Species } from "./layout.ts";

/** Primitives of the node at `node`, in closed form from W = τ + D + p = ρhΓ² and v = M/W. */
export function primitive(species: Species, nodes: Nodes, node: number, w: Primitive): Primitive {
  const at = node + species.offset;
  const p = nodes[at + PRESSURE];
  const overW = 1 / (nodes[at + TAU] + nodes[at + MASS] + p);
  const v2 = squaredNorm(nodes, at + MOMENTUM) * overW * overW;
  const overLorentz = Math.sqrt(1 - v2);
  w.rho = nodes[at + MASS] * overLorentz;
  w.p = p;
  w.beta = w.rho / p;
  w.lorentzLessOne = v2 / (overLorentz * (1 + overLorentz));
  const scale = (1 + w.lorentzLessOne) * overW;
  w.ux = nodes[at + MOMENTUM] * scale;
  w.uy = nodes[at + MOMENTUM + 1] * scale;
  w.uz = nodes[at + MOMENTUM + 2] * scale;
  return w;
}

/** h = 1 + γ/(γ−1) p/ρ */
export function enthalpy(species: Species, w: Primitive): number {
  return 1 + species.gamma / ((species.gamma - 1) * w.beta);
}

/** c² = γp/(ρh) */
export function soundSpeedSquared(species: Species, w: Primitive): number {
  return species.gamma / (w.beta * enthalpy(species, w));
}
