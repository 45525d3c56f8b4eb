// The whole stage with a thread a cell. The cell's nodes wait in memory between short loops, which
// suits a CPU's cache. A software adapter runs this only for the cells that element.wgsl sets aside.
var<private> nodes: array<Node, NODES>;
var<private> fluids: array<Primitive, NODES>;
// Each node's rate of change, and then its state after the stage.
var<private> results: array<Conserved, NODES>;
var<private> guesses: array<Each, NODES>;

fn findRates(cell: Cell, axis: u32, alpha: f32) {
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
    var rates = termsAlong(cell, neighbours, head, axis, lineNodes, lineFluids, alpha);
    #unroll i in 0..ORDER
    if (axis > 0u) {
      rates[i] = plus(results[head + i * stride], rates[i]);
    }
    results[head + i * stride] = rates[i];
    #endunroll
  }
}

fn addSubcellRates(cell: Cell, axis: u32, alpha: f32) {
  let scale = alpha * scaleOf(cell, axis);
  for (var line = 0u; line < LINES; line++) {
    #unroll i in 1..ORDER
    let high = faceNode(line, axis, 0u) + i * nodeStride(axis);
    let low = high - nodeStride(axis);
    let a = nodes[low];
    let b = nodes[high];
    let toLow = surfaceTerm(scale / WEIGHTS[i - 1u], a, physicalFlux(a, axis), b, axis, 1u);
    let toHigh = surfaceTerm(scale / WEIGHTS[i], b, physicalFlux(b, axis), a, axis, 0u);
    results[low] = plus(results[low], toLow);
    results[high] = plus(results[high], toHigh);
    #endunroll
  }
}

// True if the new states are so far within their bounds that the limiter cannot act.
fn updateNodes(cell: Cell) -> bool {
  var isSafe = true;
  var range = NO_RANGE;
  var fields = vec4f(0.0);
  var power = 0.0;
  for (var n = 0u; n < NODES; n++) {
    let update = updated(results[n], nodes[n], fluids[n], cell, n);
    let u = update.u;
    results[n] = u;
#if ${EXPLICIT}
    guesses[n] = nodes[n].p + newtonStep(u, nodes[n].p);
#endif
    reportFault(elementOf(cell), update.fault);
    power += MEAN_WEIGHTS[n] * update.power;
    isSafe &= hasSafeMargin(u);
    range = mat2x4f(min(range[0], vec4f(u.mass, u.tau)), max(range[1], vec4f(u.mass, u.tau)));
    fields += u.b + u.e;
  }
  bookForcing(cell, power);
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
  var alpha = 0.0;
#if ${SUBCELL}
  var indicated: array<Each, NODES>;
  #unroll n in 0..NODES
  indicated[n] = fluids[n].rho * nodes[n].p;
  #endunroll
  alpha = blendOf(indicated);
#endif
  activity[element] = alpha;
  #unroll axis in 0..DIMENSIONS
  findRates(cell, axis, alpha);
  #endunroll
#if ${SUBCELL}
  if (alpha > 0.0) {
    #unroll axis in 0..DIMENSIONS
    addSubcellRates(cell, axis, alpha);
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
