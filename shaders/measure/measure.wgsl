// Each element's means of the history's integrands, in the order of the host's INTEGRALS, and last
// its largest Γ − 1. They go to a spare register, four vec4f an element.
var<private> sums: mat4x4f;
var<private> mostLorentzLessOne: f32;

fn visit(cell: Cell, n: u32, node: Node, slopes: Slopes) {
  let u = node.u;
  let w = primitive(node);
  // (∇·B, ∇·E)
  var divergence = vec2f(0.0);
  #unroll axis in 0..DIMENSIONS
  divergence += vec2f(slopes[axis][0][axis], slopes[axis][1][axis]);
  #endunroll
  divergence.y -= COUPLING * (sumEach(CHARGE_TO_MASS * u.mass) + backgroundCharge(cell, n));
  sums += MEAN_WEIGHTS[n] * mat4x4f(
    vec4f(u.mass, u.mass * w.lorentzLessOne),
    vec4f(thermalEnergy(w), dot(u.b.xyz, u.b.xyz), dot(u.e.xyz, u.e.xyz)),
    vec4f(Each(1.0) * u.momentum + fieldMomentum(u).xyz, sumEach(u.tau)),
    vec4f(sumEach(entropyDensity(w)), divergence * divergence, 0.0),
  );
  mostLorentzLessOne = max(mostLorentzLessOne, max(w.lorentzLessOne.x, w.lorentzLessOne.y));
}

fn work(element: u32) {
  let cell = cellOf(element);
  visitNodes(cell);
  sums *= relativeVolume(cell);
  sums[3].w = mostLorentzLessOne;
  #unroll k in 0..4
  output[4u * (element - params.first) + k] = sums[k];
  #endunroll
}
