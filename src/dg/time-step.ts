import type { Plasma } from "../physics/layout.ts";
import type { Grid } from "./grid.ts";
import type { Order } from "./lobatto.ts";

/** Λ = max(1, χ, κ): no fluid wave outruns light. */
export function fastestSpeed(plasma: Plasma): number {
  return Math.max(1, plasma.chi, plasma.kappa);
}

/** Δt = CFL (ξ₁ − ξ₀) / Σ Λ/Δx, with each axis's narrowest cell. */
export function waveTimeStep(grid: Grid, plasma: Plasma, cfl: number): number {
  const crossings = grid.axes.reduce(
    (sum, _, axis) => sum + fastestSpeed(plasma) / grid.widthRange(axis).narrowest,
    0,
  );
  return (cfl * (grid.basis.nodes[1] - grid.basis.nodes[0])) / crossings;
}

/** The fewest equal steps, none above `longest`, that lead from t to `target`. */
export function stepsBetween(t: number, target: number, longest: number): number {
  return Math.max(1, Math.ceil(((target - t) / longest) * (1 - 1e-9)));
}

/** The first of those steps, so that no sliver is left before an output time. */
export function nextStep(t: number, target: number, longest: number): { dt: number; end: number } {
  const steps = stepsBetween(t, target, longest);
  const dt = (target - t) / steps;
  return { dt, end: steps === 1 ? target : t + dt };
}

/** Up to this CFL number the fluxes keep each element's mean admissible, at every order. */
export const POSITIVE_CFL = 0.15;

/** The implicit method is unstable in fast drifts above this CFL number. */
export const IMPLICIT_CFL = 0.15;

/** Past these the scheme amplifies light waves, whatever the flow. See docs/method.md. */
export const STABLE_CFL: Record<Order, number> = { 2: 0.5, 3: 0.418, 4: 0.66 };
