// (a − b)/(ln a − ln b) = ½(a + b) f/atanh f, with f = (a − b)/(a + b). WGSL's log is too rough
// near 1, so there the [3/3] Padé approximant in f² stands in, as far as it is good to round-off.
fn logMean(a: Each, b: Each) -> Each {
  let f = (a - b) / (a + b);
  let z = f * f;
  let above = 429.0 + z * (-693.0 + z * (315.0 - 35.0 * z));
  let below = 858.0 + z * (-1100.0 + z * (339.6 - (512.0 / 35.0) * z));
  var mean = (a + b) * (above / below);
#if ${ROUGH}
  let far = max(a, b) > RATIONAL_RATIO * min(a, b);
  if (any(far)) {
    mean = select(mean, (a - b) / log(a / b), far);
  }
#endif
  return mean;
}

// (n × E + κψ n, κBₙ) and (−n × B + χφ n, χEₙ)
fn maxwellFlux(b: vec4f, e: vec4f, axis: u32) -> mat2x4f {
  let ofE = crossNormal(e.xyz, axis, KAPPA * b.w);
  let ofB = crossNormal(-b.xyz, axis, CHI * e.w);
  return mat2x4f(vec4f(ofE.xyz, -KAPPA * ofB.w), vec4f(ofB.xyz, CHI * ofE.w));
}

// (D vₙ, M vₙ + p n, (τ + p) vₙ)
fn fluidFlux(node: Node, axis: u32) -> FluidFlux {
  let u = node.u;
  let v = along(u.momentum, axis) * (1.0 / (u.tau + u.mass + node.p));
  return FluidFlux(u.mass * v, addAlong(scaled(v, u.momentum), axis, node.p), (u.tau + node.p) * v);
}

// The flux of all 18 variables.
fn physicalFlux(node: Node, axis: u32) -> Conserved {
  let fluid = fluidFlux(node, axis);
  let field = maxwellFlux(node.u.b, node.u.e, axis);
  return Conserved(fluid.mass, fluid.momentum, fluid.tau, field[0], field[1]);
}

// The paper's entropy-conservative fluid flux, with F_τ = F₅ − F₁ expanded so that nothing
// cancels. Its denominator Γ̄² − |ū|² equals 1 + δ, with δ = (|⟦u⟧|² − ⟦Γ⟧²)/4.
fn entropyConservativeFlux(a: Primitive, b: Primitive, axis: u32) -> FluidFlux {
  let rho = logMean(a.rho, b.rho);
  let p = (a.rho + b.rho) / (a.beta + b.beta);
  let thermal = rho / (GAMMA_LESS_ONE * logMean(a.beta, b.beta)) + p;
  let lorentzLessOne = 0.5 * (a.lorentzLessOne + b.lorentzLessOne);
  let u = 0.5 * (a.u + b.u);
  let du = b.u - a.u;
  let dLorentz = b.lorentzLessOne - a.lorentzLessOne;
  let delta = 0.25 * (dotEach(du, du) - dLorentz * dLorentz);
  let normal = along(u, axis);
  let carried = normal / (1.0 + delta);
  return FluidFlux(
    rho * normal,
    addAlong(scaled(carried * (rho + thermal), u), axis, p),
    carried * (rho * (lorentzLessOne - delta) + (1.0 + lorentzLessOne) * thermal),
  );
}

// The local Lax-Friedrichs flux ½(fₗ + fᵣ) − ½λ(Uᵣ − Uₗ), as what it brings into a node beyond
// that node's own flux, doubled. `outward` is 1 if the other node is on the high side, else −1.
fn llfExcess(jump: Conserved, fluxJump: Conserved, outward: f32, fluidSpeed: Each) -> Conserved {
  return minus(timesEach(fluidSpeed, FASTEST_SPEED, jump), times(outward, fluxJump));
}

// The larger magnitude of the two acoustic eigenvalues along an axis.
fn acousticSpeed(w: Primitive, axis: u32) -> Each {
  let c2 = soundSpeedSquared(w);
  let un = along(w.u, axis);
  let u2 = w.lorentzLessOne * (2.0 + w.lorentzLessOne);
  let root = sqrt(c2 * (1.0 + (1.0 - c2) * max(u2 - un * un, Each(0.0))));
  return ((1.0 - c2) * abs(un) * (1.0 + w.lorentzLessOne) + root) / (1.0 + (1.0 - c2) * u2);
}
