import type { Primitive, Species } from "./layout.ts";

/** −D s/(γ−1), with s = ln(p ρ^−γ). */
export function entropyDensity(species: Species, w: Primitive): number {
  const s = Math.log(w.p) - species.gamma * Math.log(w.rho);
  return (-w.rho * (1 + w.lorentzLessOne) * s) / (species.gamma - 1);
}
