// What a case's expressions do to a node. The host writes the functions that end in "Values".
const VARIABLES = 18u;

struct Evaluated {
  values: array<f32, VARIABLES>,
  fault: u32,
}

struct Rate {
  value: f32,
  fault: u32,
}

fn rateFrom(evaluated: Evaluated, fault: u32) -> Rate {
  return Rate(evaluated.values[0], select(evaluated.fault, fault, evaluated.values[0] < 0.0));
}

// The 18 values, in the order of the host's COLUMNS, laid out as the conserved variables are.
fn arranged(v: array<f32, VARIABLES>) -> Conserved {
  let vectors = EachVector(v[1], v[6], v[2], v[7], v[3], v[8]);
  return Conserved(Each(v[0], v[5]), vectors, Each(v[4], v[9]), vec4f(v[10], v[11], v[12], v[17]), vec4f(v[13], v[14], v[15], v[16]));
}

#if ${INFLOW_STATE}
struct Given {
  node: Node,
  fault: u32,
}

// The node that has the evaluated primitive variables.
fn givenState(evaluated: Evaluated) -> Given {
  let given = arranged(evaluated.values);
  let rho = given.mass;
  let p = given.tau;
  let speed2 = dotEach(given.momentum, given.momentum);
  let four = vec2(${ION_FOUR_VELOCITY}, ${ELECTRON_FOUR_VELOCITY});
  let u = scaled(select(1.0 / sqrt(1.0 - speed2), Each(1.0), four), given.momentum);
  let firsts = INFLOW_FAULT + vec2u(0u, 5u);
  var faults = select(vec2u(NO_FAULT), firsts + 1u, !four & (speed2 >= Each(1.0)));
  faults = select(faults, firsts + 4u, p <= Each(0.0));
  faults = select(faults, firsts, rho <= Each(0.0));
  var node = conserved(rho, u, p);
  node.u.b = given.b;
  node.u.e = given.e;
  return Given(node, min(evaluated.fault, min(faults.x, faults.y)));
}
#endif

#if ${FORCING}
fn withForcing(update: Update, cell: Cell, node: u32, own: Node, w: Primitive, current: Current) -> Update {
  let evaluated = forcingValues(cell, node, own, w, current);
  var rate = arranged(evaluated.values);
  // τ = E − D, so a source of mass alone is a sink of τ.
  rate.tau -= rate.mass;
  let power = update.power + energyChange(own.u, rate);
  return Update(plus(update.u, rate), power, min(update.fault, evaluated.fault));
}
#endif

#if ${SPONGE}
// A backward Euler step towards the inflow state, which no rate can overshoot.
fn withSponge(update: Update, cell: Cell, node: u32, own: Node, w: Primitive, current: Current) -> Update {
  let rate = rateFrom(spongeValues(cell, node, own, w, current), SPONGE_FAULT);
  var result = Update(update.u, update.power, min(update.fault, rate.fault));
  if (rate.value > 0.0) {
    let goal = givenState(targetValues(cell, node, own, w, current));
    let strength = min(params.slope * rate.value, 1e30);
    let change = times(strength / (1.0 + strength), minus(goal.node.u, update.u));
    result.u = plus(update.u, change);
    result.power += energyChange(plus(update.u, times(0.5, change)), change) / params.slope;
    result.fault = min(result.fault, goal.fault);
  }
  return result;
}
#endif

fn resistivityAt(cell: Cell, node: u32, own: Node, w: Primitive, current: Current) -> Rate {
#if ${VARYING_RESISTIVITY}
#if ${IMPLICIT}
  // A solve's sources are those of the stage's result, and so of its time.
  return rateFrom(laterResistivityValues(cell, node, own, w, current), RESISTIVITY_FAULT);
#else
  return rateFrom(resistivityValues(cell, node, own, w, current), RESISTIVITY_FAULT);
#endif
#else
  return Rate(RESISTIVITY, NO_FAULT);
#endif
}

// How fast the forcing answers the state. A nudge may take a formula out of its domain, and then says nothing.
fn forcingRateAt(cell: Cell, node: u32, own: Node, w: Primitive, current: Current) -> f32 {
#if ${FORCING_ANSWERS}
  let rate = forcingRateValues(cell, node, own, w, current).values[0];
  return select(0.0, rate, isFinite(rate));
#else
  return 0.0;
#endif
}
