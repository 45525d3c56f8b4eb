// The rates from which the host sets the time step. Force over safe impulse is taken for the
// element as a whole, since only its mean must stay admissible.
var<private> fastest: f32;
var<private> forcing: f32;
var<private> charge: Each;
var<private> force: Each;
var<private> growth: Each;
var<private> impulse: Each;
// The power on fast gas, and its growth.
var<private> power: Each;
var<private> powerGrowth: Each;
var<private> tau: Each;
var<private> mass: Each;
// The energy of oscillations: in the field, and in the slip.
var<private> oscillation: vec2f;

fn visit(cell: Cell, n: u32, node: Node, slopes: Slopes) {
  let w = primitive(node);
  var rate = electromagneticSource(carriedCharges(node.u.mass, 0.0), node);
  let drain = dot(rate.e.xyz, rate.e.xyz);
  #unroll axis in 0..DIMENSIONS
  let flux = maxwellFlux(slopes[axis][0], slopes[axis][1], axis);
  rate.b -= flux[0];
  rate.e -= flux[1];
  #endunroll
  let current = currentAt(cell, n, gaussCharge(rate) - backgroundCharge(cell, n));
  let resistivity = max(resistivityAt(cell, n, node, w, current).value, 0.0);
  fastest = max(fastest, sourceRate(w, node.u.b, node.u.e, resistivity));
  forcing = max(forcing, forcingRateAt(cell, n, node, w, current));
  let weight = MEAN_WEIGHTS[n];
  let size = weight * abs(CHARGE_TO_MASS) * w.rho;
  let field = restField(w, node.u.b, node.u.e);
  charge += size;
  force += size * field;
  growth += size * restField(w, rate.b, rate.e);
  impulse += weight * safeImpulse(node.u);

  let fast = w.lorentzLessOne / (1.0 + w.lorentzLessOne);
  power += size * fast * abs(w.u * node.u.e.xyz);
  powerGrowth += size * fast * fast * abs(w.u * rate.e.xyz);
  tau += weight * node.u.tau;
  mass += weight * node.u.mass;
  // A steady current is matched by ∇×B, and an oscillation's by ∂E/∂t.
  let swing = min(dot(rate.e.xyz, rate.e.xyz), drain) / max(sumEach(plasmaFrequencySquared(w)), 1e-30);
  let felt = min(field.x, field.y);
  oscillation += (0.5 / COUPLING) * weight * vec2f(felt * felt, swing);
}

fn larger(values: Each) -> f32 {
  return max(values.x, values.y);
}

fn work(element: u32) {
  visitNodes(cellOf(element));
  let acceleration = larger(force / impulse + sqrt(GROWTH_WEIGHT * growth / impulse));
  let energy = tau + mass;
  // The slip's energy is the fluids', however the formula for slow gas overstates it.
  let swinging = oscillation.x + min(oscillation.y, sumEach(tau));
  raiseRate(0u, fastest);
  raiseRate(1u, acceleration);
  raiseRate(2u, larger(select(Each(0.0), force / charge, charge > Each(0.0))));
  raiseRate(3u, larger(charge / impulse));
  raiseRate(4u, forcing);
  raiseRate(5u, larger(power / energy + sqrt(powerGrowth / energy)));
  raiseRate(6u, select(0.0, swinging, max(fastest, acceleration) * params.dt > DEFAULT_SOURCE_CFL));
  raiseRate(7u, oscillation.x + sumEach(tau));
}
