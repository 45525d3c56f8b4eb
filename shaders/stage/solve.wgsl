// The solve that ends each stage of an implicit step, which every schedule shares. `impulses` has
// three planes a row: Δt S₁ after the first stage, and Δt (S₂ − S₁) after the second.

fn impulseAddress(cell: Cell, node: u32) -> u32 {
#if ${CPU}
  return (addressOf(cell) + node) * IMPULSE_PLANES;
#else
  return (cell.row * IMPULSE_PLANES * params.rowElements + cell.column) * NODES + node;
#endif
}

fn loadImpulse(at: u32) -> Conserved {
  let ion = impulses[at];
  let electron = impulses[at + planeStride()];
  let momentum = transpose(mat2x3f(ion.xyz, electron.xyz));
  return Conserved(Each(0.0), momentum, Each(ion.w, electron.w), vec4f(0.0), impulses[at + 2u * planeStride()]);
}

fn storeImpulse(at: u32, impulse: Conserved) {
  let momentum = transpose(impulse.momentum);
  impulses[at] = vec4f(momentum[0], impulse.tau.x);
  impulses[at + planeStride()] = vec4f(momentum[1], impulse.tau.y);
  impulses[at + 2u * planeStride()] = impulse.e;
}

// The charge that `withDivergenceForce` left to the solve. An implicit step has no φ, so until the
// solve that variable's place holds this charge, times the stage's step.
fn deferredCharge(explicitPart: Conserved) -> f32 {
  return explicitPart.e.w / params.slope;
}

// Adds the force on Gauss's charge, as far as the node can take it, and defers the rest.
fn withDivergenceForce(fluxes: Conserved, own: Node) -> Conserved {
  let charge = gaussCharge(fluxes);
  let force = electromagneticSource(chargeShares(own.u.mass) * charge, own);
  let scales = safeScale(own.u, times(SAFE_STEPS * params.dt, force));
  let theta = min(scales.x, scales.y);
  var rate = plus(fluxes, times(theta, force));
  rate.e.w = (1.0 - theta) * charge;
  return rate;
}

// Turns a node's explicit part, which is within bounds, into the stage's result, and stores that.
fn solveAndStore(cell: Cell, node: u32, explicitPart: Conserved, before: Node) {
  let at = impulseAddress(cell, node);
  var earlier = Conserved();
  if (params.stage > 0u) {
    earlier = loadImpulse(at);
  }
  let correction = times(select(0.0, IMPLICIT_CORRECTION, params.stage == 2u), earlier);
  let scales = safeScale(explicitPart, correction);
  let theta = min(scales.x, scales.y);
  var star = plus(explicitPart, times(theta, correction));
  let background = backgroundCharge(cell, node) - deferredCharge(star);
  star.e.w = 0.0;
#if ${FRICTION}
  let resistivity = resistivityAt(cell, node, before, primitive(before));
  reportFault(elementOf(cell), resistivity.fault);
  var solution = Solution();
  var attempts = 0u;
  loop {
    solution = solveSources(star, before, background, params.slope, attempts == 1u, resistivity.value);
    continuing {
      attempts++;
      break if solution.found | (attempts == 2u);
    }
  }
#else
  let solution = solveSources(star, before, background, params.slope, true, 0.0);
  let attempts = 1u;
#endif
  if (params.stage < 2u) {
    storeImpulse(at, minus(times(params.dt / params.slope, solution.change), earlier));
  }
  let u = plus(star, solution.change);
  let recovery = recoverPressure(u, solution.p);
  storeOutput(addressOf(cell) + node, Node(u, recovery.p));
  let cuts = u32(theta < 1.0) + u32(explicitPart.e.w != 0.0) + attempts - 1u;
  if (cuts > 0u) {
    atomicAdd(&status.limitedImplicit, cuts);
  }
  if (!(solution.found & all(recovery.found))) {
    reportFailure(elementOf(cell), select(SOLVE_BLOCK, faultyBlock(recovery.found), solution.found));
  }
}
