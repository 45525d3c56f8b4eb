// In a stiff plasma the current is a huge charge times a slip that the state cannot hold. So what
// an implicit solve found is kept, at the start of `impulses`: (j, the species' charge) for each node.

// What a formula's j and charge follow from.
struct Current {
  // (j, 1) after an implicit solve, and otherwise 0.
  solved: vec4f,
  // ∇·E/C less the background: the sum of the carried charges.
  charge: f32,
}

// ∇·E/C. Where Gauss's residual is carried χ is 1, so φ's flux is E, and its divergence is at hand.
fn gaussCharge(fluxes: Conserved) -> f32 {
  return -fluxes.e.w * (1.0 / COUPLING);
}

fn currentAddress(cell: Cell, node: u32) -> u32 {
  return elementOf(cell) * NODES + node;
}

fn solvedCurrent(cell: Cell, node: u32) -> vec4f {
  if (params.hasCurrent == 0u) {
    return vec4f(0.0);
  }
  let kept = impulses[currentAddress(cell, node)];
  return vec4f(kept.xyz, 1.0);
}

// For the drives, most of which need no buffer bound.
fn currentAt(cell: Cell, node: u32, charge: f32) -> Current {
#if ${DRIVEN_BY_CURRENT}
  return Current(solvedCurrent(cell, node), charge);
#else
  return Current(vec4f(0.0), charge);
#endif
}
