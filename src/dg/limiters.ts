import type { Axis } from "./grid.ts";
import type { Order } from "./lobatto.ts";

export const LIMITERS = ["none", "tvb", "subcell"] as const;
export type Limiter = (typeof LIMITERS)[number];

/** M (Δx/L)²: the TVB limiter leaves smaller waves alone, in any unit of length. */
export function tvbTolerance({ low, high }: Axis, width: number, constant: number): number {
  return constant * (width / (high - low)) ** 2;
}

/** The modal indicator of Hennemann, Rueda-Ramírez, Hindenlang and Gassner (2021). */
export const BLEND = {
  /** ln 9999: the blend is 1e-4 where the top modes are empty, and 1/2 at the threshold. */
  sharpness: 9.21024,
  /** Below this the blend is dropped, which leaves smooth flow untouched. */
  least: 0.001,
  /** Their cap of 1/2 leaves ringing of 4% behind a shock at Γ = 10. */
  most: 1,
  /** The share of the energy in the top modes at which an element counts as troubled. */
  threshold: (order: Order): number => 0.5 * 10 ** (-1.8 * order ** 0.25),
  /** Under order 4 the second-highest mode is the slope or the mean, which says nothing. */
  watchedModes: (order: Order): number => (order < 4 ? 1 : 2),
} as const;
