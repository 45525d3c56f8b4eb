// Weighted sums along one dimension of an array.

/** The points of a dimension that make one point of the result. */
export type Blend = readonly (readonly [index: number, weight: number])[];

/** Blends along one dimension of `count` points, each of which is `inner` values. */
export function blended(
  values: Float64Array,
  count: number,
  inner: number,
  blends: readonly Blend[],
): Float64Array {
  const result = new Float64Array((values.length / count) * blends.length);
  for (let start = 0, at = 0; start < values.length; start += count * inner) {
    for (const blend of blends) {
      for (let k = 0; k < blend.length; k++) {
        const [from, weight] = [start + blend[k][0] * inner, blend[k][1]];
        for (let i = 0; i < inner; i++) result[at + i] += weight * values[from + i];
      }
      at += inner;
    }
  }
  return result;
}
