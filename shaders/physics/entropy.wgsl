// −D s/(γ−1), with s = ln(p ρ^−γ).
fn entropyDensity(w: Primitive) -> Each {
  return -w.rho * (1.0 + w.lorentzLessOne) * (log(w.p) - GAMMA * log(w.rho)) / GAMMA_LESS_ONE;
}
