// The whole stage for the elements that element.wgsl set aside: one thread each, in plain loops.

fn updateOf(cell: Cell, node: u32, own: Node, alpha: f32) -> Update {
  let w = primitive(own);
  var rate = Conserved();
  #unroll axis in 0..DIMENSIONS
  rate = plus(rate, lineTerm(cell, node, own, w, axis, alpha));
  #endunroll
  return updated(rate, own, w, cell, node);
}

fn work(element: u32) {
  let cell = cellOf(element);
  let alpha = activity[element];
  var mean = Conserved();
  var power = 0.0;
  for (var n = 0u; n < NODES; n++) {
    let at = addressOf(cell) + n;
    let own = loadInput(at);
    let update = updateOf(cell, n, own, alpha);
    let u = update.u;
    reportFault(element, update.fault);
    power += MEAN_WEIGHTS[n] * update.power;
    storeOutput(at, Node(u, own.p));
    mean = plus(mean, times(MEAN_WEIGHTS[n], u));
  }
  bookForcing(cell, power);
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
