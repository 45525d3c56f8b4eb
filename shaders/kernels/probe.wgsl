// The fastest source rate, from which the host sets the time step. Force over safe impulse is taken
// for the element as a whole, since only its mean must stay admissible.
fn work(element: u32) {
  let origin = addressOf(cellOf(element));
  var fastest = 0.0;
  var force = Each(0.0);
  var impulse = Each(0.0);
  for (var n = 0u; n < NODES; n++) {
    let node = loadInput(origin + n);
    let w = primitive(node);
    fastest = max(fastest, sourceRate(w, node.u.b, node.u.e));
    force += MEAN_WEIGHTS[n] * forceSize(node);
    impulse += MEAN_WEIGHTS[n] * safeImpulse(node.u);
  }
  let bits = bitcast<u32>(max(fastest, max(force.x / impulse.x, force.y / impulse.y)));
  // Few threads pass this test, so few contend for the atomic.
  if (bits > atomicLoad(&status.sourceRate)) {
    atomicMax(&status.sourceRate, bits);
  }
}
