// What the differences between successive grids say of one quantity.
import type { Backend } from "../../dg/solver.ts";
import { refinementRatios } from "./grids.ts";
import type { Cells } from "./grids.ts";

/** What a whole run may gather, as a share of the terms from which a quantity is computed. */
const ROUND_OFF: Record<Backend, number> = { gpu: 1e-5, cpu: 1e-11, reference: 1e-11 };
/** Round-off differs between grids by about its own size, and so by more than this share of it. */
const NOISY = 0.1;
/** The search for an order stays within ± this. */
const HIGHEST_ORDER = 50;

/** One quantity, in one norm and in its own units. */
export interface Norms {
  /** On each grid. */
  readonly sizes: readonly number[];
  /** Between each grid and the next. */
  readonly differences: readonly number[];
  /** The size of the terms that it is computed from, which sets its round-off. */
  readonly scale: number;
  /** A formula of the user's has unknown units, so its scale is only a guess. */
  readonly isScaleKnown: boolean;
}

/** docs/command-line.md defines the keys and the statuses. */
export interface Movement {
  readonly status:
    "shrinking" | "not_shrinking" | "changing" | "vanishing" | "unchanged" | "zero" | "not_finite";
  readonly size: number;
  readonly changes: readonly (number | null)[];
  readonly orders: readonly (number | null)[];
}

export function movementOf(
  { sizes, differences, scale, isScaleKnown }: Norms,
  grids: readonly Cells[],
  backend: Backend,
): Movement {
  // The coarsest grid may be far off, and so would be a poor yardstick.
  const size = Math.max(...sizes.slice(-2));
  const last = differences[differences.length - 1];
  const unmeasured = {
    size,
    changes: differences.map(() => null),
    orders: differences.slice(1).map(() => null),
  };
  if (![...sizes, ...differences].every(Number.isFinite))
    return { status: "not_finite", ...unmeasured };
  // A guessed scale must not hide a small quantity on which the grids agree.
  if (size <= ROUND_OFF[backend] * scale && (isScaleKnown || last >= NOISY * size))
    return { status: "zero", ...unmeasured };

  const noise = ROUND_OFF[backend] * Math.max(size, isScaleKnown ? scale : 0);
  const changes = differences.map((difference) => (difference > noise ? difference / size : 0));
  const orders = changes.slice(1).map((change, i) => {
    const ratios = refinementRatios(grids.slice(i, i + 3));
    return ratios && changes[i] > 0 && change > 0
      ? observedOrder(changes[i] / change, ratios)
      : null;
  });
  return { status: trend(sizes, changes, orders.at(-1) ?? null), size, changes, orders };
}

function trend(
  sizes: readonly number[],
  changes: readonly number[],
  order: number | null,
): Movement["status"] {
  const last = changes[changes.length - 1];
  if (last === 0) return "unchanged";
  // Where the true value is 0, the relative change stays near 100% however fine the grid.
  if (sizes.slice(1).every((size, i) => size < sizes[i] / 2)) return "vanishing";
  if (changes.length < 2) return "changing";
  // The order allows for a last refinement that is larger or smaller than the one before.
  const shrinks = order === null ? last < changes[changes.length - 2] : order > 0;
  return shrinks ? "shrinking" : "not_shrinking";
}

/**
 * The p for which errors C hᵖ give this ratio of two successive changes. With r = h₁/h₂ and
 * s = h₂/h₃, that ratio is (rᵖ − 1)/(1 − s⁻ᵖ), which rises with p.
 */
function observedOrder(ratio: number, [r, s]: readonly number[]): number {
  let [low, high] = [-HIGHEST_ORDER, HIGHEST_ORDER];
  while (high - low > 1e-9) {
    const p = (low + high) / 2;
    const expected = p === 0 ? Math.log(r) / Math.log(s) : (r ** p - 1) / (1 - s ** -p);
    if (expected < ratio) low = p;
    else high = p;
  }
  return low;
}
