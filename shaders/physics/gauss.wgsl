// wₛ = |qₛ|/Σ|q|, where qₛ = rₛDₛ is a species' charge density. Neutral fluids have no share.
fn chargeShares(mass: Each) -> Each {
#if ${CHARGED}
  let sizes = abs(CHARGE_TO_MASS) * mass;
  return sizes * (1.0 / sumEach(sizes));
#else
  return Each(0.0);
#endif
}

// The fastest rate at which the field turns a species, for a charge density that they share.
fn gyrationRate(node: Node, charge: f32) -> f32 {
  let each = chargeShares(node.u.mass) / (node.u.tau + node.u.mass + node.p);
  return abs(charge) * length(node.u.b.xyz) * max(each.x, each.y);
}

// qₛ + wₛ(total − Σq): the charge densities, each with its share of Gauss's residual, so that they
// sum to `total`. This is the Godunov-Powell form for E, written so that no large q cancels.
fn carriedCharges(mass: Each, total: f32) -> Each {
  let shares = chargeShares(mass);
  let crossed = CHARGE_TO_MASS * mass * shares.yx;
  return shares * total + (crossed - crossed.yx);
}
