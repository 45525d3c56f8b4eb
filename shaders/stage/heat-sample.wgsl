// Books the heat that an element's faces return, where a GPU's stage is spared that work. The host
// runs it every few steps, and weights it for all of them.
fn work(element: u32) {
  let cell = cellOf(element);
  var power = 0.0;
  for (var face = 0u; face < 2u * DIMENSIONS * LINES * nodeCount() / NODES; face++) {
    let side = face % 2u;
    let axis = face / (2u * LINES);
    let node = faceNode(face / 2u % LINES, axis, side);
    let other = neighbourOrImage(neighbourOf(cell, axis, side), node, axis, side);
    let jump = minus(other.u, loadInput(addressOf(cell) + node).u);
    power += MEAN_WEIGHTS[node] * scaleOf(cell, axis) * dampedMomentum(jump).w;
  }
  book(RETURNED, relativeVolume(cell) * (0.5 * FASTEST_SPEED / WEIGHTS[0]) * power);
}
