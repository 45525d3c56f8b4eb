// Adds `gain` to each node of one element of the output, and makes it physical, in place: the
// bound-preserving limiter, then recovery.
fn enforceBounds(element: u32, meanBefore: Conserved, gain: Conserved) {
  let mean = plus(meanBefore, gain);
  let origin = addressOf(cellOf(element));
  var theta = Each(1.0);
  for (var n = 0u; n < nodeCount(); n++) {
    theta = min(theta, boundScale(mean, plus(loadOutput(origin + n).u, gain)));
  }
  var found = isAdmissible(mean);
  for (var n = 0u; n < nodeCount(); n++) {
    let node = loadOutput(origin + n);
    let limited = towardsMean(plus(node.u, gain), mean, theta);
    let recovery = recoverPressure(limited, node.p);
    storeOutput(origin + n, Node(limited, recovery.p));
    found &= recovery.found;
  }
  if (!all(found) || !isFieldFinite(mean)) {
    reportFailure(element, faultyBlock(found));
  }
  if (any(theta < Each(1.0))) {
    activity[element] = max(activity[element], 1.0 - min(theta.x, theta.y));
    atomicAdd(&status.limitedBounds, 1u);
  }
}
