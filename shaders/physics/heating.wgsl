// (E×B, (E² + B²)/2)/C: the momentum and energy of a field.
fn fieldMomentum(u: Conserved) -> vec4f {
  let energy = 0.5 * (dot(u.e.xyz, u.e.xyz) + dot(u.b.xyz, u.b.xyz));
  return vec4f(cross(u.e.xyz, u.b.xyz), energy) * (1.0 / COUPLING);
}

// The same for a difference of fields that the scheme damps, with the energy that B has lent to ψ.
fn dampedMomentum(u: Conserved) -> vec4f {
  return fieldMomentum(u) + vec4f(0.0, 0.0, 0.0, (0.5 / COUPLING) * u.b.w * u.b.w);
}

// Adds the momentum and energy `heat` to the fluids of `u`, shared as the charges of `mass` are.
// With an energy no less than the momentum, it can only heat them.
fn shareHeat(mass: Each, heat: vec4f, u: Conserved) -> Conserved {
  let shares = chargeShares(mass);
  let momentum = u.momentum + EachVector(shares * heat.x, shares * heat.y, shares * heat.z);
  return Conserved(u.mass, momentum, u.tau + shares * heat.w, u.b, u.e);
}

// Shortens the momentum of `heat` to its energy where it is longer, since that could cool a fluid.
fn keepHeating(heat: vec4f) -> vec4f {
  let energy = max(heat.w, 0.0);
  let momentum = length(heat.xyz);
  return vec4f(heat.xyz * select(1.0, energy / momentum, momentum > energy), energy);
}

// min(1, ωpΔx/w)⁴, with ωp² = CΣr²D: the part of the heat that a plasma takes. On cells far narrower
// than its skin depth, the field's damping stands for no dissipation in it.
fn heatFraction(mass: Each, width: f32) -> f32 {
  let rates = CHARGE_TO_MASS * (width / HEATING_WIDTH);
  let depths2 = min(COUPLING * sumEach(rates * rates * mass), 1.0);
  return depths2 * depths2;
}
