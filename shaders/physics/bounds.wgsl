const BOUND_NOISE = 8.0 * EPSILON;

// The largest θ ≤ 1 for which mean + θ (node − mean) stays within bounds (Qin, Shu and Yang 2016).
// D is linear and q concave in the state, so the chord from the admissible mean is safe.
fn boundScale(mean: Conserved, u: Conserved) -> Each {
  let meanMargin = energyMargin(mean);
  let noise = BOUND_NOISE * (mean.tau + abs(u.tau));
  let massFloor = BOUND_FRACTION * mean.mass;
  let marginFloor = min(max(BOUND_FRACTION * meanMargin, noise), meanMargin);
  let margin = energyMargin(u);
  return min(
    select(Each(1.0), (mean.mass - massFloor) / (mean.mass - u.mass), u.mass < massFloor),
    select(Each(1.0), (meanMargin - marginFloor) / (meanMargin - margin), margin < marginFloor),
  );
}
