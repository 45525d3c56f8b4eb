// The schedule for software adapters: one thread an element, unrolled, each pair's flux once.
// Such an adapter runs both sides of every branch, so this kernel has only the common path. It
// sets an element aside for general.wgsl, which computes it afresh, if it is rough, blended, on
// an open boundary, near a bound, or slow to converge. A 3D element would take minutes to
// compile whole, so there it loops over layers of nodes, and each node finds its own terms along z.

// With every node's q above this share of its τ, and D and τ within SPREAD of their other nodes',
// the bound-preserving limiter cannot act.
const SAFE_MARGIN = 1e-3;
const SPREAD = SAFE_MARGIN / BOUND_FRACTION;

// Long expressions would take minutes to compile once a node, so then the general kernel does it all.
const LEAVES_ALL = ${LEAVES_ALL};

@compute @workgroup_size(WORKGROUP)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) thread: u32,
) {
  let index = groupNumber(group, groups) * WORKGROUP + thread;
  if (index >= params.count) {
    return;
  }
  let element = params.first + index;
  let cell = cellOf(element);
  let origin = addressOf(cell);

  var ordinary = !LEAVES_ALL;
  #unroll axis in 0..DIMENSIONS
  #unroll side in 0..2
  ordinary &= neighbourOf(cell, axis, side).exists | !isFace(OPEN_FACES, axis, side);
  #endunroll
  #endunroll
#if ${SUBCELL}
  var indicated: array<Each, NODES>;
#endif
#if ${IMPLICIT}
  var explicitParts: array<Conserved, NODES>;
#endif
  // Of ρ and β before the stage, and of D and τ after it.
  var least = mat2x4f(vec4f(3e38), vec4f(3e38));
  var most = mat2x4f();
  var sum = vec4f(0.0);
  var power = 0.0;

#if ${LAYERED}
  var base = 0u;
  loop {
#else
  const base = 0u;
  {
#endif
  var nodes: array<Node, LAYER_NODES>;
  var fluids: array<Primitive, LAYER_NODES>;
  var rates: array<Conserved, LAYER_NODES>;
  #unroll n in 0..LAYER_NODES
  let node = loadInput(origin + base + n);
  let w = primitive(node);
  nodes[n] = node;
  fluids[n] = w;
  least[0] = min(least[0], vec4f(w.rho, w.beta));
  most[0] = max(most[0], vec4f(w.rho, w.beta));
#if ${SUBCELL}
  indicated[base + n] = w.rho * w.p;
#endif
#if ${LAYERED}
  rates[n] = lineTerm(cell, base + n, node, w, LAST_AXIS, 0.0);
#endif
  #endunroll

  #unroll axis in 0..LAYER_AXES
  const stride = select(ORDER, 1u, axis == 0u);
  let scale = scaleOf(cell, axis);
  let neighbours = array(neighbourOf(cell, axis, 0u), neighbourOf(cell, axis, 1u));
  #unroll line in 0..LAYER_LINES
  const head = select(line, line * ORDER, axis == 0u);
  var own: array<Conserved, ORDER>;
  #unroll i in 0..ORDER
  own[i] = physicalFlux(nodes[head + i * stride], axis);
  #endunroll
  #unroll i in 0..ORDER
  #unroll j in 0..i
  const a = head + i * stride;
  const b = head + j * stride;
  let pair = entropyConservativeFlux(fluids[a], fluids[b], axis);
  rates[a] = plus(rates[a], volumeTerm(scale * DERIVATIVE[i][j], pair, own[i], own[j]));
  rates[b] = plus(rates[b], volumeTerm(scale * DERIVATIVE[j][i], pair, own[j], own[i]));
  #endunroll
  #endunroll
  #unroll side in 0..2
  const i = side * (ORDER - 1u);
  const n = head + i * stride;
  let other = neighbourOrImage(neighbours[side], base + n, axis, side);
  rates[n] = plus(rates[n], surfaceTerm(scale / WEIGHTS[i], nodes[n], own[i], other, axis, side));
  #endunroll
  #endunroll
  #endunroll

  #unroll n in 0..LAYER_NODES
  let at = origin + base + n;
  let update = updated(rates[n], nodes[n], fluids[n], cell, base + n);
  let u = update.u;
  ordinary &= update.fault == NO_FAULT;
#if ${POWERED}
  power += MEAN_WEIGHTS[base + n] * update.power;
#endif
#if ${IMPLICIT}
  explicitParts[base + n] = u;
  let p = Each(0.0);
#else
  let guess = nodes[n].p + newtonStep(u, nodes[n].p);
  let change = newtonStep(u, guess);
  let p = guess + change;
  storeOutput(at, Node(u, p));
  ordinary &= all(hasConverged(u, guess, change) & (p > Each(0.0)));
#endif
  let spare = (1.0 - SAFE_MARGIN) * u.tau;
  ordinary &= all(spare * (spare + 2.0 * u.mass) > dotEach(u.momentum, u.momentum));
  least[1] = min(least[1], vec4f(u.mass, u.tau));
  most[1] = max(most[1], vec4f(u.mass, u.tau));
  sum += u.b + u.e + vec4f(p, u.tau);
  #endunroll
#if ${LAYERED}
    continuing {
      base += LAYER_NODES;
      break if base == NODES;
    }
#endif
  }

  var alpha = 0.0;
#if ${SUBCELL}
  alpha = blendOf(indicated);
#endif
  activity[element] = alpha;
  ordinary &= (alpha == 0.0) & all(most[0] <= RATIONAL_RATIO * least[0]);
  ordinary &= all(most[1] < SPREAD * least[1]) & all(isFiniteEach(sum.xy + sum.zw));
  if (ordinary) {
    bookForcing(cell, power);
  } else {
    setAside(element);
  }
#if ${IMPLICIT}
  // A loop, since unrolled solves would take long to compile.
  for (var n = 0u; n < NODES && ordinary; n++) {
    solveAndStore(cell, n, explicitParts[n], loadInput(origin + n));
  }
#endif
}
