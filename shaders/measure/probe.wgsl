// The rates from which the host sets the time step. Force over safe impulse is taken for the
// element as a whole, since only its mean must stay admissible.
var<private> fastest: f32;
var<private> charge: Each;
var<private> force: Each;
var<private> growth: Each;
var<private> impulse: Each;

fn visit(cell: Cell, n: u32, node: Node, slopes: Slopes) {
  let w = primitive(node);
  var rate = electromagneticSource(carriedCharges(node.u.mass, 0.0), node);
  #unroll axis in 0..DIMENSIONS
  let flux = maxwellFlux(slopes[axis][0], slopes[axis][1], axis);
  rate.b -= flux[0];
  rate.e -= flux[1];
  #endunroll
  let weight = MEAN_WEIGHTS[n];
  let size = weight * abs(CHARGE_TO_MASS) * w.rho;
  fastest = max(fastest, sourceRate(w, node.u.b, node.u.e, max(resistivityAt(cell, n, node, w).value, 0.0)));
  charge += size;
  force += size * restField(w, node.u.b, node.u.e);
  growth += size * restField(w, rate.b, rate.e);
  impulse += weight * safeImpulse(node.u);
}

fn work(element: u32) {
  visitNodes(cellOf(element));
  raiseRate(0u, Each(fastest));
  raiseRate(1u, force / impulse + sqrt(GROWTH_WEIGHT * growth / impulse));
  raiseRate(2u, select(Each(0.0), force / charge, charge > Each(0.0)));
  raiseRate(3u, charge / impulse);
}

fn raiseRate(index: u32, values: Each) {
#if ${CPU}
  atomicMax(&status.rates[index], max(values.x, values.y));
#else
  let bits = bitcast<u32>(max(values.x, values.y));
  // Few threads pass this test, so few contend for the atomic.
  if (bits > atomicLoad(&status.rates[index])) {
    atomicMax(&status.rates[index], bits);
  }
#endif
}
