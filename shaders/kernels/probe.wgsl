// The rates from which the host sets the time step. Force over safe impulse is taken for the
// element as a whole, since only its mean must stay admissible.
fn work(element: u32) {
  let cell = cellOf(element);
  let origin = addressOf(cell);
  var nodes: array<Node, NODES>;
  for (var n = 0u; n < NODES; n++) {
    nodes[n] = loadInput(origin + n);
  }
  var fastest = 0.0;
  var charge = Each(0.0);
  var force = Each(0.0);
  var growth = Each(0.0);
  var impulse = Each(0.0);
  for (var n = 0u; n < NODES; n++) {
    let node = nodes[n];
    let w = primitive(node);
    var rate = electromagneticSource(carriedCharges(node.u.mass, 0.0), node);
    #unroll axis in 0..DIMENSIONS
    let i = nodeIndex(n, axis);
    var change = mat2x4f();
    for (var j = 0u; j < ORDER; j++) {
      let other = n + (j - i) * nodeStride(axis);
      change += DERIVATIVE[i][j] * mat2x4f(nodes[other].u.b - node.u.b, nodes[other].u.e - node.u.e);
    }
    let flux = scaleOf(cell, axis) * maxwellFlux(change[0], change[1], axis);
    rate.b -= flux[0];
    rate.e -= flux[1];
    #endunroll
    let size = MEAN_WEIGHTS[n] * abs(CHARGE_TO_MASS) * w.rho;
    fastest = max(fastest, sourceRate(w, node.u.b, node.u.e, max(resistivityAt(cell, n, node, w).value, 0.0)));
    charge += size;
    force += size * restField(w, node.u.b, node.u.e);
    growth += size * restField(w, rate.b, rate.e);
    impulse += MEAN_WEIGHTS[n] * safeImpulse(node.u);
  }
  raiseRate(0u, Each(fastest));
  raiseRate(1u, force / impulse + sqrt(GROWTH_WEIGHT * growth / impulse));
  raiseRate(2u, select(Each(0.0), force / charge, charge > Each(0.0)));
  raiseRate(3u, charge / impulse);
}

fn raiseRate(index: u32, values: Each) {
  let bits = bitcast<u32>(max(values.x, values.y));
  // Few threads pass this test, so few contend for the atomic.
  if (bits > atomicLoad(&status.rates[index])) {
    atomicMax(&status.rates[index], bits);
  }
}
