// Closed form, from W = τ + D + p = ρhΓ² and v = M/W.
fn primitive(node: Node) -> Primitive {
  let v = scaled(1.0 / (node.u.tau + node.u.mass + node.p), node.u.momentum);
  let v2 = dotEach(v, v);
  let overLorentz = sqrt(1.0 - v2);
  let rho = node.u.mass * overLorentz;
  let lorentzLessOne = v2 / (overLorentz * (1.0 + overLorentz));
  return Primitive(rho, node.p, rho / node.p, lorentzLessOne, scaled(1.0 + lorentzLessOne, v));
}

// h = 1 + γ/(γ−1) p/ρ
fn enthalpy(w: Primitive) -> Each {
  return 1.0 + (GAMMA / GAMMA_LESS_ONE) / w.beta;
}

// c² = γp/(ρh)
fn soundSpeedSquared(w: Primitive) -> Each {
  return GAMMA / (w.beta * enthalpy(w));
}
