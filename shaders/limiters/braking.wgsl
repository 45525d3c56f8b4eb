// Finds the shocks that brake the flow, as at a wall or where two streams meet. Such a shock crosses
// the nodes slowly beside its own waves, and unless it is broad and steady it sheds a ripple at each.
// The modes of ρp come and go with its shape, so this asks for the jumps alone.

// Sums over an element's nodes. Entry a compares the means over the two faces across axis a.
struct Jumps {
  // The four-velocity's fall, its component a summed over both faces, and the pressure's rise.
  fall: array<EachVector, DIMENSIONS>,
  flow: EachVector,
  rise: EachVector,
  // The element's means of p and of `signalSpeedSquared`.
  p: Each,
  speed2: Each,
}

// The fast speed, as a change of four-velocity.
fn signalSpeedSquared(node: Node, w: Primitive) -> Each {
  let lorentz = 1.0 + w.lorentzLessOne;
  return lorentz * lorentz * fastSpeedSquared(node);
}

fn withJumpsOf(sums: Jumps, n: u32, u: EachVector, p: Each, speed2: Each) -> Jumps {
  var jumps = sums;
  #unroll axis in 0..DIMENSIONS
  let i = nodeIndex(n, axis);
  if (i == 0u || i == ORDER - 1u) {
    let weight = (2.0 / WEIGHTS[0]) * MEAN_WEIGHTS[n];
    let outward = select(weight, -weight, i == 0u);
    jumps.fall[axis] -= outward * u;
    jumps.flow[axis] += weight * u[axis];
    jumps.rise[axis] += outward * p;
  }
  #endunroll
  jumps.p += MEAN_WEIGHTS[n] * p;
  jumps.speed2 += MEAN_WEIGHTS[n] * speed2;
  return jumps;
}

// The least of three measures across the cell's shortest side: the flow's convergence less its
// rotation, and its speed up the pressure's gradient, both over the fast speed, and that gradient.
fn brakingOf(cell: Cell, jumps: Jumps) -> f32 {
#if ${SECOND_ORDER}
  var finest = 0.0;
  var convergence = Each(0.0);
  var curl2 = Each(0.0);
  var gradient = EachVector();
  #unroll axis in 0..DIMENSIONS
  let scale = scaleOf(cell, axis);
  finest = max(finest, scale);
  convergence += scale * jumps.fall[axis][axis];
  gradient[axis] = scale * (jumps.rise[axis] / jumps.p);
  #unroll other in 0..axis
  let curl = scale * jumps.fall[axis][other] - scaleOf(cell, other) * jumps.fall[other][axis];
  curl2 += curl * curl;
  #endunroll
  #endunroll
  let steepness = sqrt(dotEach(gradient, gradient));
  let headwind = select(Each(0.0), dotEach(gradient, jumps.flow) / steepness, steepness > Each(0.0));
  let fall = (convergence - ROTATION_WEIGHT * sqrt(curl2)) / finest;
  let braking = min(min(fall, headwind) / sqrt(jumps.speed2), steepness / finest);
  return max(braking.x, braking.y);
#else
  return 0.0;
#endif
}
