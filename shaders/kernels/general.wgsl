// The whole stage for the elements that element.wgsl set aside: one thread each, in plain loops.

fn rateOf(cell: Cell, node: u32, own: Node, alpha: f32) -> Conserved {
  let at = addressOf(cell) + node;
  let w = primitive(own);
  var rate = Conserved();
  #unroll axis in 0..DIMENSIONS
  let i = nodeIndex(node, axis);
  let line = at - i * nodeStride(axis);
  let ownFlux = physicalFlux(own, axis);
  let surfaceWeight = params.scale[axis] / WEIGHTS[i];
  #unroll reach in 1..ORDER
  let j = select(i + reach, i + reach - ORDER, i + reach >= ORDER);
  let other = loadInput(line + j * nodeStride(axis));
  let pair = entropyConservativeFlux(w, primitive(other), axis);
  let weight = (1.0 - alpha) * params.scale[axis] * DERIVATIVE[i][j];
  rate = plus(rate, volumeTerm(weight, pair, ownFlux, physicalFlux(other, axis)));
#if ${SUBCELL}
  if (reach == 1u || reach == ORDER - 1u) {
    let share = select(0.0, alpha, j == i + 1u || i == j + 1u);
    rate = plus(rate, surfaceTerm(share * surfaceWeight, own, ownFlux, other, axis, u32(j > i)));
  }
#endif
  #endunroll
  if (i == 0u || i == ORDER - 1u) {
    let side = min(i, 1u);
    let other = acrossFace(neighbourOf(cell, axis, side), node, axis, side);
    rate = plus(rate, surfaceTerm(surfaceWeight, own, ownFlux, other, axis, side));
  }
  #endunroll
  return withSources(rate, own, w, cell, node);
}

@compute @workgroup_size(GENERAL_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  for (var slot = id.x; slot < finishedWorklist.count; slot += groups.x * GENERAL_WORKGROUP) {
    let element = finishedWorklist.elements[slot];
    let cell = cellOf(element);
    let alpha = activity[element];
    var mean = Conserved();
    for (var n = 0u; n < NODES; n++) {
      let at = addressOf(cell) + n;
      let own = loadInput(at);
      let u = advanced(own.u, rateOf(cell, n, own, alpha), at);
      storeOutput(at, Node(u, own.p));
      mean = plus(mean, times(MEAN_WEIGHTS[n], u));
    }
    enforceBounds(element, mean, Conserved());
#if ${IMPLICIT}
    for (var n = 0u; n < NODES; n++) {
      let at = addressOf(cell) + n;
      solveAndStore(cell, n, loadOutput(at).u, loadInput(at));
    }
#endif
    if (alpha > 0.0) {
      atomicAdd(&status.limitedSubcell, 1u);
    }
  }
}
