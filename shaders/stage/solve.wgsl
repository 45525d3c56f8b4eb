// The solve that ends each stage of an implicit step, which every schedule shares. After the current,
// `impulses` has three planes a row: Δt S₁ after the first stage, Δt (S₂ − S₁) after the second, and
// after the third the Δt B of current.wgsl, with the deferred charge in φ's place.

fn impulseAddress(cell: Cell, node: u32) -> u32 {
  let first = (params.rows + 2u) * params.rowElements * NODES;
#if ${CPU}
  return first + (addressOf(cell) + node) * IMPULSE_PLANES;
#else
  return first + (cell.row * IMPULSE_PLANES * params.rowElements + cell.column) * NODES + node;
#endif
}

fn loadImpulse(at: u32) -> Conserved {
  let ion = impulses[at];
  let electron = impulses[at + planeStride()];
  let momentum = transpose(mat2x3f(ion.xyz, electron.xyz));
  return Conserved(Each(0.0), momentum, Each(ion.w, electron.w), vec4f(0.0), impulses[at + 2u * planeStride()]);
}

fn earlierImpulse(at: u32) -> Conserved {
  if (params.stage == 0u) {
    return Conserved();
  }
  return loadImpulse(at);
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

// The force and the current of a charge that the species share.
fn gaussSource(charge: f32, own: Node) -> Conserved {
  return electromagneticSource(chargeShares(own.u.mass) * charge, own);
}

// Adds the force on Gauss's charge, as far as the node can take it, and defers the rest.
fn withDivergenceForce(fluxes: Conserved, own: Node) -> Conserved {
  let charge = gaussCharge(fluxes);
  let force = gaussSource(charge, own);
  let scales = safeScale(own.u, times(SAFE_STEPS * params.dt, force));
  let turn = params.dt * gyrationRate(own, charge);
  let theta = min(min(scales.x, scales.y), select(1.0, LARGEST_TURN / turn, turn > LARGEST_TURN));
  var rate = plus(fluxes, times(theta, force));
  rate.e.w = (1.0 - theta) * charge;
  return rate;
}

// The solve's drives read the charge of the stage's fluxes, which waits beside the current.
fn keepCharge(cell: Cell, node: u32, charge: f32) {
#if ${DRIVEN_BY_CURRENT}
  impulses[currentAddress(cell, node)].w = charge;
#endif
}

// The whole current: that of an impulse over the stage's step, and that of a charge which it lacks.
fn currentOf(impulse: Conserved, charge: f32, own: Node) -> vec3f {
  return (impulse.e.xyz / params.slope + gaussSource(charge, own).e.xyz) * (-1.0 / COUPLING);
}

struct Solved {
  solution: Solution,
  current: vec3f,
  fault: u32,
  // How often it departed from the method: by the friction of equal species, or an unsettled η.
  cuts: u32,
}

// A resistivity that depends on the state must be that of the solve's result. So it is found again
// from each result, and moved there: part of the way, by the secant, where it would overshoot.
fn solveNode(cell: Cell, node: u32, star: Conserved, before: Node, given: Current, deferred: f32) -> Solved {
  let background = backgroundCharge(cell, node) - deferred;
#if ${FRICTION}
  let first = resistivityAt(cell, node, before, primitive(before), given);
  var solved = Solved(Solution(), vec3f(), first.fault, 0u);
  var guess = before;
  var eta = first.value;
  // The η that the last solve took, and what its result asked for.
  var last = vec2f(eta);
  var symmetric = false;
  var solves = 0u;
  loop {
    solved.solution = solveSources(star, guess, background, params.slope, symmetric, eta);
    solved.current = currentOf(solved.solution.change, given.charge + background, before);
    var isDone = solved.solution.found | symmetric;
    symmetric |= !solved.solution.found;
#if ${STATE_RESISTIVITY}
    if (solved.solution.found) {
      guess = solved.solution.node;
      let asked = resistivityAt(cell, node, guess, primitive(guess), Current(vec4f(solved.current, 1.0), given.charge));
      solved.fault = min(solved.fault, asked.fault);
      solves++;
      let isSettled = abs(asked.value - eta) <= RESISTIVITY_TOLERANCE * (eta + params.slope);
      isDone = (isSettled & (solves >= LEAST_SOLVES)) | (solves == MOST_SOLVES);
      solved.cuts = u32(!isSettled);
      let slope = select(0.0, (asked.value - last.y) / (eta - last.x), eta != last.x);
      last = vec2f(eta, asked.value);
      eta += (asked.value - eta) / (1.0 - min(slope, 0.0));
    }
#endif
    continuing {
      break if isDone;
    }
  }
  solved.cuts += u32(symmetric);
  return solved;
#else
  let solution = solveSources(star, before, background, params.slope, true, 0.0);
  return Solved(solution, currentOf(solution.change, given.charge + background, before), NO_FAULT, 0u);
#endif
}

// Turns a node's explicit part, which is within bounds, into the stage's result, and stores that.
fn solveAndStore(cell: Cell, node: u32, explicitPart: Conserved, before: Node) {
  let at = impulseAddress(cell, node);
  let isLast = params.stage == 2u;
  let correction = times(select(0.0, IMPLICIT_CORRECTION, isLast), earlierImpulse(at));
  let scales = safeScale(explicitPart, correction);
  let theta = min(scales.x, scales.y);
  var star = plus(explicitPart, times(theta, correction));
  let deferred = deferredCharge(star);
  star.e.w = 0.0;
#if ${DRIVEN_BY_CURRENT}
  let charge = impulses[currentAddress(cell, node)].w;
  let solved = solveNode(cell, node, star, before, currentAt(cell, node, charge), deferred);
  impulses[currentAddress(cell, node)] = vec4f(solved.current, charge);
#else
  let solved = solveNode(cell, node, star, before, Current(), deferred);
#endif
  let solution = solved.solution;
  reportFault(elementOf(cell), solved.fault);
  // It is loaded again, so that it holds no registers through the solve.
  let earlier = times(select(-1.0, CURRENT_LAG, isLast), earlierImpulse(at));
  var kept = plus(times(params.dt / params.slope, solution.change), earlier);
  kept.e.w = select(0.0, deferred, isLast);
  storeImpulse(at, kept);
  let u = solution.node.u;
  let recovery = recoverPressure(u, solution.node.p);
  storeOutput(addressOf(cell) + node, Node(u, recovery.p));
  let cuts = u32(theta < 1.0) + u32(explicitPart.e.w != 0.0) + solved.cuts;
  if (cuts > 0u) {
    atomicAdd(&status.limitedImplicit, cuts);
  }
  if (!(solution.found & all(recovery.found))) {
    reportFailure(elementOf(cell), select(SOLVE_BLOCK, faultyBlock(recovery.found), solution.found));
  }
}
