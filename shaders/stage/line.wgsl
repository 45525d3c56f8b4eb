// All that one node gets from its line of nodes along an axis, for kernels that hold no such line.
fn lineTerm(cell: Cell, node: u32, own: Node, w: Primitive, axis: u32, alpha: f32) -> Conserved {
  let i = nodeIndex(node, axis);
  let line = addressOf(cell) + node - i * nodeStride(axis);
  let ownFlux = physicalFlux(own, axis);
  let scale = scaleOf(cell, axis);
  let surfaceWeight = scale / WEIGHTS[i];
  var rate = Conserved();
  #unroll reach in 1..ORDER
  let j = select(i + reach, i + reach - ORDER, i + reach >= ORDER);
  let other = loadInput(line + j * nodeStride(axis));
  let pair = entropyConservativeFlux(w, primitive(other), axis);
  let weight = (1.0 - alpha) * scale * DERIVATIVE[i][j];
  rate = plus(rate, volumeTerm(weight, pair, ownFlux, physicalFlux(other, axis)));
#if ${BLENDED}
  if (reach == 1u || reach == ORDER - 1u) {
    let blend = select(0.0, alpha, j == i + 1u || i == j + 1u);
    rate = plus(rate, surfaceTerm(blend * surfaceWeight, own, ownFlux, other, axis, u32(j > i)));
  }
#endif
  #endunroll
  if (i == 0u || i == ORDER - 1u) {
    let side = min(i, 1u);
    let other = acrossFace(neighbourOf(cell, axis, side), node, axis, side);
    rate = plus(rate, surfaceTerm(surfaceWeight, own, ownFlux, other, axis, side));
  }
  return rate;
}
