// What becomes of the energy that the scheme damps out of the field.

// This thread's part of its element's mean power: what the fluids got, and what they did not.
var<private> fieldLoss: vec2f;

// Adds to `u` the part of the momentum and energy `heat` that fluids of this mass can take, in a
// cell of this width. `weight` turns the energy into its part of the element's mean power.
fn withHeat(u: Conserved, mass: Each, heat: vec4f, width: f32, weight: f32) -> Conserved {
#if ${THIN}
  let taken = heatFraction(mass, width);
#else
  let taken = f32(${HEATING});
#endif
#if ${BOOKS_HEAT}
  fieldLoss += (weight * heat.w) * vec2f(taken, 1.0 - taken);
#endif
#if ${HEATING}
  return shareHeat(mass, taken * heat, u);
#else
  return u;
#endif
}

fn withFaceHeat(term: Conserved, cell: Cell, node: u32, own: Node, heat: vec4f, axis: u32) -> Conserved {
  return withHeat(term, own.u.mass, heat, 2.0 / scaleOf(cell, axis), MEAN_WEIGHTS[node]);
}

// A node's part of the fall in the plasma's velocity across its element, summed over the axes, and
// of the element's mean of the fast speed's square.
fn compression(node: Node, n: u32) -> vec2f {
#if ${WATCHES_HEAT}
  let inertia = sumEach(node.u.tau + node.u.mass + node.p);
  var fall = 0.0;
  #unroll axis in 0..DIMENSIONS
  let i = nodeIndex(n, axis);
  fall += (f32(i == 0u) - f32(i == ORDER - 1u)) * sumEach(node.u.momentum[axis]);
  #endunroll
  return MEAN_WEIGHTS[n] * vec2f((2.0 / WEIGHTS[0]) * fall / inertia, fastSpeedSquared(node));
#else
  return vec2f(0.0);
#endif
}

// Takes the element's whole `fieldLoss` and `compression`.
fn bookHeat(cell: Cell, loss: vec2f, compressed: vec2f) {
#if ${BOOKS_HEAT}
  let powers = relativeVolume(cell) * loss;
  book(RETURNED, powers.x);
#if ${WATCHES_HEAT}
  book(DAMPED, powers.y);
  var isAtJump = compressed.x > SHOCK_FALL * sqrt(compressed.y);
  // The jump to a given inflow is no more the grid's fault than a shock's is.
  #unroll axis in 0..DIMENSIONS
  isAtJump |= liesOn(INFLOW_FACES, cell, axis, 0u) | liesOn(INFLOW_FACES, cell, axis, 1u);
  #endunroll
  book(UNSHOCKED, select(powers.x, 0.0, isAtJump));
#endif
#endif
}
