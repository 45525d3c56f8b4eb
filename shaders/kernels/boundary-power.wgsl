// Books the energy that comes in through open boundaries. An item is one node on a face of the slab.
fn work(item: u32) {
  let face = item / LINES;
  let side = face % 2u;
  let line = item % LINES;
  let place = face / 2u;
  if (place < params.rowElements) {
    bookNode(Cell(place, select(1u, params.rows, side == 1u)), line, LAST_AXIS, side);
  } else {
    bookNode(Cell(side * (params.rowElements - 1u), place - params.rowElements + 1u), line, 0u, side);
  }
}

fn bookNode(cell: Cell, line: u32, axis: u32, side: u32) {
  let neighbour = neighbourOf(cell, axis, side);
  if (neighbour.exists || !isFace(OUTFLOW_FACES, axis, side)) {
    return;
  }
  let node = select(line, line * ORDER, axis == 0u) + side * (ORDER - 1u) * nodeStride(axis);
  let own = loadInput(addressOf(cell) + node);
  let other = acrossFace(neighbour, node, axis, side);
  let ownFlux = physicalFlux(own, axis);
  let inward = select(1.0, -1.0, side == 1u);
  let fluid = plus(times(inward, ownFlux), times(0.5, faceExcess(own, ownFlux, other, axis, side)));
  var field = poyntingFlux(other.u, own.u, axis);
  if (side == 1u) {
    field = -poyntingFlux(own.u, other.u, axis);
  }
  let area = MEAN_WEIGHTS[node] * params.scale[axis] / WEIGHTS[0];
  book(BOUNDARY, area * (sumEach(fluid.mass + fluid.tau) + field));
}
