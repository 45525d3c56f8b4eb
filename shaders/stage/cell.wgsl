// The whole stage with a thread a cell. The cell's nodes wait in memory between short loops, which
// suits a CPU's cache. A software adapter runs this only for the cells that element.wgsl sets aside.
var<private> nodes: array<Node, NODES>;
var<private> fluids: array<Primitive, NODES>;
// Each node's rate of change, and then its state after the stage.
var<private> results: array<Conserved, NODES>;
var<private> guesses: array<Each, NODES>;

fn findRates(cell: Cell, axis: u32, blend: Blend) {
  let neighbours = array(neighbourOf(cell, axis, 0u), neighbourOf(cell, axis, 1u));
  let stride = nodeStride(axis);
  for (var line = 0u; line < LINES; line++) {
    let head = faceNode(line, axis, 0u);
    var lineNodes: Line;
    var lineFluids: LineFluids;
    #unroll i in 0..ORDER
    lineNodes[i] = nodes[head + i * stride];
    lineFluids[i] = fluids[head + i * stride];
    #endunroll
    var rates = termsAlong(cell, neighbours, head, axis, lineNodes, lineFluids, blend);
    #unroll i in 0..ORDER
    if (axis > 0u) {
      rates[i] = plus(results[head + i * stride], rates[i]);
    }
    results[head + i * stride] = rates[i];
    #endunroll
  }
}

fn judgedNode(n: u32) -> Node {
  return nodes[n];
}

fn blendOfCell(cell: Cell) -> Blend {
  var indicated: array<Each, NODES>;
  var jumps = Jumps();
  #unroll n in 0..NODES
  let w = fluids[n];
  indicated[n] = w.rho * w.p;
  jumps = withJumpsOf(jumps, n, w.u, w.p, signalSpeedSquared(nodes[n], w));
  #endunroll
  return blendOf(0u, indicated, brakingOf(cell, jumps));
}

fn addSubcellRates(cell: Cell, axis: u32, blend: Blend) {
  let stride = nodeStride(axis);
  for (var line = 0u; line < LINES; line++) {
    let head = faceNode(line, axis, 0u);
    #unroll j in 1..ORDER
    const i = j - 1u;
    let low = head + i * stride;
    let high = head + j * stride;
#if ${SECOND_ORDER}
    let before = head + (max(i, 1u) - 1u) * stride;
    let after = head + min(j + 1u, ORDER - 1u) * stride;
    let profiles = array(profileOf(fluids[before]), profileOf(fluids[low]), profileOf(fluids[high]), profileOf(fluids[after]));
    let b = mat4x4f(nodes[before].u.b, nodes[low].u.b, nodes[high].u.b, nodes[after].u.b);
    let e = mat4x4f(nodes[before].u.e, nodes[low].u.e, nodes[high].u.e, nodes[after].u.e);
    let face = SubcellFace(reconstructedFlux(profiles, i, axis, blend), dampedPart(array(b, e), i, blend));
#else
    let face = firstOrderFace(nodes[low], nodes[high], axis);
#endif
    results[low] = plus(results[low], subcellTerm(cell, low, WEIGHTS[i], nodes[low], nodes[high], face, blend, axis, 1u));
    results[high] = plus(results[high], subcellTerm(cell, high, WEIGHTS[j], nodes[high], nodes[low], face, blend, axis, 0u));
    #endunroll
  }
}

// True if the new states are so far within their bounds that the limiter cannot act.
fn updateNodes(cell: Cell) -> bool {
  var isSafe = true;
  var range = NO_RANGE;
  var fields = vec4f(0.0);
  var power = 0.0;
  var compressed = vec2f(0.0);
  for (var n = 0u; n < NODES; n++) {
    let update = updated(results[n], nodes[n], fluids[n], cell, n);
    let u = update.u;
    results[n] = u;
#if ${EXPLICIT}
    guesses[n] = nodes[n].p + newtonStep(u, nodes[n].p);
#endif
    reportFault(elementOf(cell), update.fault);
    power += MEAN_WEIGHTS[n] * update.power;
    compressed += compression(nodes[n], n);
    isSafe &= hasSafeMargin(u);
    range = mat2x4f(min(range[0], vec4f(u.mass, u.tau)), max(range[1], vec4f(u.mass, u.tau)));
    fields += u.b + u.e;
  }
  bookForcing(cell, power);
  bookHeat(cell, fieldLoss, compressed);
  return isSafe & hasSafeSpread(range) & all(isFiniteEach(fields.xy + fields.zw));
}

// Two of Newton's steps mostly do, and need no bracket. The first was taken beside the update,
// where its divisions overlap other work.
fn recoverAndStore(origin: u32) -> bool {
  var found = true;
  for (var n = 0u; n < NODES; n++) {
    let u = results[n];
    let change = newtonStep(u, guesses[n]);
    var p = guesses[n] + change;
    if (!all(hasConverged(u, guesses[n], change) & (p > Each(0.0)))) {
      let recovery = recoverPressure(u, p);
      p = recovery.p;
      found &= all(recovery.found);
    }
    storeOutput(origin + n, Node(u, p));
  }
  return found;
}

fn work(element: u32) {
  let cell = cellOf(element);
  let origin = addressOf(cell);
  for (var n = 0u; n < NODES; n++) {
    let node = loadInput(origin + n);
    nodes[n] = node;
    fluids[n] = primitive(node);
  }
  var blend = Blend();
#if ${SUBCELL}
  blend = blendOfCell(cell);
#endif
  activity[element] = blend.fluid;
  fieldLoss = vec2f(0.0);
  #unroll axis in 0..DIMENSIONS
  findRates(cell, axis, blend);
  #endunroll
#if ${SUBCELL}
  if (blend.fluid > 0.0) {
    #unroll axis in 0..DIMENSIONS
    addSubcellRates(cell, axis, blend);
    #endunroll
    atomicAdd(&status.limitedSubcell, 1u);
  }
#endif
  var isOrdinary = updateNodes(cell);
#if ${EXPLICIT}
  isOrdinary &= recoverAndStore(origin);
#endif
  if (!isOrdinary) {
    var mean = Conserved();
    for (var n = 0u; n < NODES; n++) {
      storeOutput(origin + n, Node(results[n], nodes[n].p));
      mean = plus(mean, times(MEAN_WEIGHTS[n], results[n]));
    }
    enforceBounds(element, mean, Conserved());
#if ${IMPLICIT}
    for (var n = 0u; n < NODES; n++) {
      results[n] = loadOutput(origin + n).u;
    }
#endif
  }
#if ${IMPLICIT}
  for (var n = 0u; n < NODES; n++) {
    solveAndStore(cell, n, results[n], nodes[n]);
  }
#endif
}
