// Each element's mean, for the TVB limiter. The mean pressure only starts a recovery.
fn work(element: u32) {
  let origin = addressOf(cellOf(element));
  var mean = Node();
  for (var n = 0u; n < NODES; n++) {
    let node = loadOutput(origin + n);
    mean = Node(plus(mean.u, times(MEAN_WEIGHTS[n], node.u)), mean.p + MEAN_WEIGHTS[n] * node.p);
  }
  storeMean(element * PLANES, mean);
}
