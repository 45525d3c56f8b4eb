// Each element's means of the history's integrands, in the order of the host's INTEGRALS, and its
// largest Lorentz factor. They go to a spare register, three vec4f an element.
fn work(element: u32) {
  let origin = addressOf(cellOf(element));
  var sums = mat2x4f();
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
      divergence += params.scale[axis] * DERIVATIVE[i][j] * change;
    }
    #endunroll
    divergence.y -= COUPLING * sumEach(CHARGE_TO_MASS * u.mass);
    sums += MEAN_WEIGHTS[n] * mat2x4f(
      vec4f(u.mass, sumEach(u.mass + u.tau), dot(u.b.xyz, u.b.xyz)),
      vec4f(dot(u.e.xyz, u.e.xyz), sumEach(entropyDensity(w)), divergence * divergence),
    );
    kinetic = max(kinetic, w.kinetic);
  }
  let at = 3u * (element - params.first);
  output[at] = sums[0];
  output[at + 1u] = sums[1];
  output[at + 2u] = vec4f(max(kinetic.x, kinetic.y));
}
