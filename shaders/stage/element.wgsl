// The schedule for software adapters: one thread an element, and each pair's flux once. Such an
// adapter runs both sides of every branch, so this kernel has only the common path. It sets an
// element aside for general.wgsl, which computes it afresh, if it is rough, blended, on an open
// boundary, near a bound, or slow to converge.
// A layer's columns are unrolled, and a loop goes over its rows: the code for a whole element would
// outgrow a CPU's cache. In 3D each node finds its own terms along z.

// With every node's q above this share of its τ, and D and τ within SPREAD of their other nodes',
// the bound-preserving limiter cannot act.
const SAFE_MARGIN = 1e-3;
const SPREAD = SAFE_MARGIN / BOUND_FRACTION;

// Long expressions are slow to compile for each node of a row, so then the general kernel does it all.
const LEAVES_ALL = ${LEAVES_ALL};

alias Line = array<Node, ORDER>;

struct LineTerms {
  fluids: array<Primitive, ORDER>,
  // What each node gets from the fluxes along the line.
  rates: array<Conserved, ORDER>,
}

fn loadLine(cell: Cell, head: u32, axis: u32) -> Line {
  var nodes: Line;
  #unroll i in 0..ORDER
  nodes[i] = loadInput(addressOf(cell) + head + i * nodeStride(axis));
  #endunroll
  return nodes;
}

// `head` is the number of the line's first node.
fn termsAlong(cell: Cell, neighbours: array<Neighbour, 2>, head: u32, axis: u32, nodes: Line) -> LineTerms {
  let scale = scaleOf(cell, axis);
  var fluids: array<Primitive, ORDER>;
  var rates: array<Conserved, ORDER>;
  var own: array<Conserved, ORDER>;
  #unroll i in 0..ORDER
  fluids[i] = primitive(nodes[i]);
  own[i] = physicalFlux(nodes[i], axis);
  #unroll j in 0..i
  let pair = entropyConservativeFlux(fluids[i], fluids[j], axis);
  rates[i] = plus(rates[i], volumeTerm(scale * DERIVATIVE[i][j], pair, own[i], own[j]));
  rates[j] = plus(rates[j], volumeTerm(scale * DERIVATIVE[j][i], pair, own[j], own[i]));
  #endunroll
  #endunroll
  #unroll side in 0..2
  const i = side * (ORDER - 1u);
  let other = neighbourOrImage(neighbours[side], head + i * nodeStride(axis), axis, side);
  rates[i] = plus(rates[i], surfaceTerm(scale / WEIGHTS[i], nodes[i], own[i], other, axis, side));
  #endunroll
  return LineTerms(fluids, rates);
}

// values[index], if all are finite. An index that is not a constant would cost far more than this sum.
fn pickRate(values: array<Conserved, ORDER>, index: u32) -> Conserved {
  var picked = times(f32(index == 0u), values[0]);
  #unroll i in 1..ORDER
  picked = plus(picked, times(f32(index == i), values[i]));
  #endunroll
  return picked;
}

fn pickNode(values: Line, index: u32) -> Node {
  var states: array<Conserved, ORDER>;
  var p = Each(0.0);
  #unroll i in 0..ORDER
  states[i] = values[i].u;
  p += f32(index == i) * values[i].p;
  #endunroll
  return Node(pickRate(states, index), p);
}

// (least, most), with one more value.
fn widened(range: mat2x4f, value: vec4f) -> mat2x4f {
  return mat2x4f(lesser(range[0], value), greater(range[1], value));
}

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
  var neighbours: array<array<Neighbour, 2>, DIMENSIONS>;
  #unroll axis in 0..DIMENSIONS
  #unroll side in 0..2
  neighbours[axis][side] = neighbourOf(cell, axis, side);
  ordinary &= neighbours[axis][side].exists | !isFace(OPEN_FACES, axis, side);
  #endunroll
  #endunroll
#if ${SUBCELL}
  var indicated: array<Each, NODES>;
#endif
#if ${IMPLICIT}
  var explicitParts: array<Conserved, NODES>;
#endif
  // Of ρ and β before the stage, and of D and τ after it.
  var before = mat2x4f(vec4f(3e38), vec4f(0.0));
  var after = before;
  var sum = Each(0.0);
  var power = 0.0;

  var head = 0u;
  loop {
#if ${HAS_Y}
    var columns: array<Line, ORDER>;
    var columnRates: array<array<Conserved, ORDER>, ORDER>;
    #unroll i in 0..ORDER
    columns[i] = loadLine(cell, head + i, 1u);
    columnRates[i] = termsAlong(cell, neighbours[1], head + i, 1u, columns[i]).rates;
    #endunroll
#endif
    var row = 0u;
    loop {
#if ${HAS_Y}
      var nodes: Line;
      #unroll i in 0..ORDER
      nodes[i] = pickNode(columns[i], row);
      #endunroll
#else
      let nodes = loadLine(cell, head, 0u);
#endif
      let line = termsAlong(cell, neighbours[0], head, 0u, nodes);
      #unroll i in 0..ORDER
      let n = head + i;
      let node = nodes[i];
      let w = line.fluids[i];
      var rate = line.rates[i];
#if ${HAS_Y}
      rate = plus(rate, pickRate(columnRates[i], row));
#endif
#if ${HAS_Z}
      rate = plus(rate, lineTerm(cell, n, node, w, 2u, 0.0));
#endif
      let update = updated(rate, node, w, cell, n);
      let u = update.u;
      ordinary &= update.fault == NO_FAULT;
#if ${SUBCELL}
      indicated[n] = w.rho * w.p;
#endif
#if ${POWERED}
      power += MEAN_WEIGHTS[n] * update.power;
#endif
#if ${IMPLICIT}
      explicitParts[n] = u;
      let p = Each(0.0);
#else
      let guess = node.p + newtonStep(u, node.p);
      let change = newtonStep(u, guess);
      let p = guess + change;
      storeOutput(origin + n, Node(u, p));
      ordinary &= all(hasConverged(u, guess, change) & (p > Each(0.0)));
#endif
      let spare = (1.0 - SAFE_MARGIN) * u.tau;
      ordinary &= all(spare * (spare + 2.0 * u.mass) > dotEach(u.momentum, u.momentum));
      before = widened(before, vec4f(w.rho, w.beta));
      after = widened(after, vec4f(u.mass, u.tau));
      let fields = u.b + u.e;
      sum += fields.xy + fields.zw + p + u.tau;
      #endunroll
      continuing {
        head += ORDER;
        row++;
        break if row == LAYER_ROWS;
      }
    }
    continuing {
      break if head == NODES;
    }
  }

  var alpha = 0.0;
#if ${SUBCELL}
  alpha = blendOf(indicated);
#endif
  activity[element] = alpha;
  ordinary &= (alpha == 0.0) & all(before[1] <= RATIONAL_RATIO * before[0]);
  ordinary &= all(after[1] < SPREAD * after[0]) & all(isFiniteEach(sum));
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
