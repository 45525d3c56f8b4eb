// What the kernels with a thread a cell share: the terms along a line, and a quick test of the bounds.

// With every node's q above this share of its τ, and D and τ within SPREAD of their other nodes',
// the bound-preserving limiter cannot act.
const SAFE_MARGIN = 1e-3;
const SPREAD = SAFE_MARGIN / BOUND_FRACTION;
const NO_RANGE = mat2x4f(vec4f(3e38), vec4f(0.0));

alias Line = array<Node, ORDER>;
alias LineFluids = array<Primitive, ORDER>;

fn hasSafeMargin(u: Conserved) -> bool {
  let spare = (1.0 - SAFE_MARGIN) * u.tau;
  return all(spare * (spare + 2.0 * u.mass) > dotEach(u.momentum, u.momentum));
}

fn hasSafeSpread(range: mat2x4f) -> bool {
  return all(range[1] < SPREAD * range[0]);
}

// (least, most), with one more value. min and max would cost a software adapter four times as much.
fn widened(range: mat2x4f, value: vec4f) -> mat2x4f {
  return mat2x4f(select(range[0], value, value < range[0]), select(range[1], value, value > range[1]));
}

// What each node gets from the fluxes along its line, whose first node has the number `head`.
fn termsAlong(cell: Cell, neighbours: array<Neighbour, 2>, head: u32, axis: u32, nodes: Line, fluids: LineFluids, blend: Blend) -> array<Conserved, ORDER> {
  let scale = scaleOf(cell, axis);
  let volumeScale = (1.0 - vec2f(blend.fluid, blend.field)) * scale;
  var rates: array<Conserved, ORDER>;
  var own: array<Conserved, ORDER>;
  #unroll i in 0..ORDER
  own[i] = physicalFlux(nodes[i], axis);
  #unroll j in 0..i
  let pair = entropyConservativeFlux(fluids[i], fluids[j], axis);
  rates[i] = plus(rates[i], volumeTerm(volumeScale * DERIVATIVE[i][j], pair, own[i], own[j]));
  rates[j] = plus(rates[j], volumeTerm(volumeScale * DERIVATIVE[j][i], pair, own[j], own[i]));
  #endunroll
  #endunroll
  #unroll side in 0..2
  const i = side * (ORDER - 1u);
  let node = head + i * nodeStride(axis);
  let other = acrossFace(neighbours[side], node, axis, side);
  rates[i] = plus(rates[i], surfaceTerm(cell, node, scale / WEIGHTS[i], nodes[i], own[i], other, axis, side));
  #endunroll
  return rates;
}

// All that one node gets from its line of nodes along an axis, for kernels that hold no such line.
fn lineTerm(cell: Cell, node: u32, own: Node, w: Primitive, axis: u32) -> Conserved {
  let i = nodeIndex(node, axis);
  let line = addressOf(cell) + node - i * nodeStride(axis);
  let ownFlux = physicalFlux(own, axis);
  let scale = scaleOf(cell, axis);
  var rate = Conserved();
  #unroll reach in 1..ORDER
  let j = select(i + reach, i + reach - ORDER, i + reach >= ORDER);
  let other = loadInput(line + j * nodeStride(axis));
  let pair = entropyConservativeFlux(w, primitive(other), axis);
  rate = plus(rate, volumeTerm(vec2f(scale * DERIVATIVE[i][j]), pair, ownFlux, physicalFlux(other, axis)));
  #endunroll
  if (i == 0u || i == ORDER - 1u) {
    let side = min(i, 1u);
    let other = acrossFace(neighbourOf(cell, axis, side), node, axis, side);
    rate = plus(rate, surfaceTerm(cell, node, scale / WEIGHTS[i], own, ownFlux, other, axis, side));
  }
  return rate;
}
