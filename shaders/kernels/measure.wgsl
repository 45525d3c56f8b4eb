// Each element's means of the history's integrands, in the order of the host's INTEGRALS, and last
// its largest Γ − 1. They go to a spare register, four vec4f an element.
fn work(element: u32) {
  let cell = cellOf(element);
  let origin = addressOf(cell);
  var sums = mat4x4f();
  var kinetic = Each(0.0);
  for (var n = 0u; n < NODES; n++) {
    let node = loadInput(origin + n);
    let u = node.u;
    let w = primitive(node);
    // (∇·B, ∇·E) of the element's own polynomial.
    var divergence = vec2f(0.0);
    #unroll axis in 0..DIMENSIONS
    let i = nodeIndex(n, axis);
    for (var reach = 1u; reach < ORDER; reach++) {
      let j = (i + reach) % ORDER;
      let other = loadInput(origin + n + (j - i) * nodeStride(axis)).u;
      let change = vec2f(other.b[axis] - u.b[axis], other.e[axis] - u.e[axis]);
      divergence += scaleOf(cell, axis) * DERIVATIVE[i][j] * change;
    }
    #endunroll
    divergence.y -= COUPLING * (sumEach(CHARGE_TO_MASS * u.mass) + backgroundCharge(cell, n));
    sums += MEAN_WEIGHTS[n] * mat4x4f(
      vec4f(u.mass, u.mass * w.kinetic),
      vec4f(thermalEnergy(w), dot(u.b.xyz, u.b.xyz), dot(u.e.xyz, u.e.xyz)),
      vec4f(Each(1.0) * u.momentum + fieldMomentum(u).xyz, sumEach(u.tau)),
      vec4f(sumEach(entropyDensity(w)), divergence * divergence, 0.0),
    );
    kinetic = max(kinetic, w.kinetic);
  }
  sums *= relativeVolume(cell);
  sums[3].w = max(kinetic.x, kinetic.y);
  #unroll k in 0..4
  output[4u * (element - params.first) + k] = sums[k];
  #endunroll
}
