// The fastest source rate, from which the host sets the time step.
fn work(item: u32) {
  let node = loadInput(addressOf(cellOf(item / NODES)) + item % NODES);
  let bits = bitcast<u32>(sourceRate(primitive(node), node.u.b, node.u.e));
  // Few threads pass this test, so few contend for the atomic.
  if (bits > atomicLoad(&status.sourceRate)) {
    atomicMax(&status.sourceRate, bits);
  }
}
