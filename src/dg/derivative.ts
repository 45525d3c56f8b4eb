import type { Grid } from "./grid.ts";

/**
 * ∂f/∂ξ = Σⱼ Dᵢⱼ (fⱼ − fᵢ) at a node, for its element's own polynomial. It is exactly 0 for a constant.
 * `values` holds whole elements, with `size` numbers a node, of which f is number `slot`.
 */
export function xiDerivative(
  grid: Grid,
  axis: number,
  values: Float64Array,
  node: number,
  size = 1,
  slot = 0,
): number {
  const i = grid.nodeIndex(node, axis);
  const at = node * size + slot;
  const stride = grid.nodeStride(axis) * size;
  let sum = 0;
  for (let j = 0; j < grid.order; j++)
    sum += grid.basis.derivative[i][j] * (values[at + (j - i) * stride] - values[at]);
  return sum;
}

/** ∂f/∂x = (2/Δx) ∂f/∂ξ, in one of the grid's elements. */
export function perLength(grid: Grid, element: number, axis: number, perXi: number): number {
  return (2 * perXi) / grid.elementWidth(element, axis);
}
