// The Lorentz force on each species, its power and its current, for the given charge densities.
fn electromagneticSource(charge: Each, node: Node) -> Conserved {
  let b = node.u.b;
  let e = node.u.e;
  let j = scaled(charge * (1.0 / (node.u.tau + node.u.mass + node.p)), node.u.momentum);
  let force = EachVector(
    charge * e.x + j[1] * b.z - j[2] * b.y,
    charge * e.y + j[2] * b.x - j[0] * b.z,
    charge * e.z + j[0] * b.y - j[1] * b.x,
  );
  let power = j[0] * e.x + j[1] * e.y + j[2] * e.z;
  let current = vec4f(sumEach(j[0]), sumEach(j[1]), sumEach(j[2]), 0.0);
  return Conserved(Each(0.0), force, power, vec4f(0.0), -COUPLING * current);
}

// R = −η ωp²/(rᵢ − rₑ) (j − ρ₀Φ), with Φ = Σr²ρu/ωp², on the ions and −R on the electrons.
// Through the slip Δ = uᵢ − uₑ it is η rᵢrₑρᵢρₑ (Δ + ½Δ·Δ Φ (rᵢ + rₑ)/(rᵢ − rₑ)), which is
// exactly zero for species that move together.
fn frictionSource(w: Primitive, resistivity: f32) -> Conserved {
  let four = transpose(mat4x2f(w.u[0], w.u[1], w.u[2], w.lorentzLessOne));
  let slip = four[0] - four[1];
  let density = CHARGE_TO_MASS * w.rho;
  let weights = CHARGE_TO_MASS * density;
  let flow = (weights.x * four[0] + weights.y * four[1]) / sumEach(weights) + vec4f(0, 0, 0, 1);
  let drift = 0.5 * CHARGE_ASYMMETRY * (dot(slip.xyz, slip.xyz) - slip.w * slip.w);
  let force = resistivity * density.x * density.y * (slip + drift * flow);
  let each = transpose(mat2x4f(force, -force));
  return Conserved(Each(0.0), EachVector(each[0], each[1], each[2]), each[3], vec4f(), vec4f());
}

// Each species' part of ωp², with its enthalpy as inertia.
fn plasmaFrequencySquared(w: Primitive) -> Each {
  return COUPLING * CHARGE_TO_MASS * (CHARGE_TO_MASS * w.rho) / enthalpy(w);
}

// How fast the sources act at a point: the upper-hybrid frequency √(ωp² + Ωc²) plus the friction
// rate. Enthalpy is inertia, so each has 1/h in it.
fn sourceRate(w: Primitive, b: vec4f, e: vec4f, resistivity: f32) -> f32 {
  let h = enthalpy(w);
  let density = CHARGE_TO_MASS * w.rho;
  let plasma2 = sumEach(plasmaFrequencySquared(w));
  let gyration = abs(CHARGE_TO_MASS) / (h * (1.0 + w.lorentzLessOne));
  let fastest = max(gyration.x, gyration.y);
  let cyclotron2 = fastest * fastest * (dot(b.xyz, b.xyz) + dot(e.xyz, e.xyz));
  let friction = resistivity * abs(density.x * density.y) * sumEach(1.0 / (w.rho * h));
  return sqrt(plasma2 + cyclotron2) + friction;
}

// |e|: the electric field in each fluid's frame, for a B and an E, or for their rates.
fn restField(w: Primitive, b: vec4f, e: vec4f) -> Each {
  let lorentz = 1.0 + w.lorentzLessOne;
  let force = EachVector(
    lorentz * e.x + w.u[1] * b.z - w.u[2] * b.y,
    lorentz * e.y + w.u[2] * b.x - w.u[0] * b.z,
    lorentz * e.z + w.u[0] * b.y - w.u[1] * b.x,
  );
  let power = w.u * e.xyz;
  return sqrt(max(dotEach(force, force) - power * power, Each(0.0)));
}

// √(E² − D² − M²): the largest impulse that a state can take in one explicit stage. A straight step
// along the force gains kinetic energy at second order, and cold gas has little heat to pay with.
fn safeImpulse(u: Conserved) -> Each {
  let margin = max(energyMargin(u), EPSILON * u.tau);
  return sqrt(margin * (2.0 * (u.tau + u.mass) - margin));
}
