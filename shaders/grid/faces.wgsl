// Moves the nodes on one face of a row, which are all that the next row reads of it, between a
// register and a packed buffer. That holds the low side's faces, then the high side's. The dispatch
// covers the row, and `params.stage` is the slab's side.
fn work(item: u32) {
  let cell = cellOf(item / LINES);
  let side = params.stage;
  let packedStride = params.rowElements * LINES;
  let packed = side * PLANES * packedStride + cell.column * LINES + item % LINES;
  // A halo row turns its other face to the slab.
  let at = (addressOf(cell) + select(1u - side, side, ${PACKS}) * (NODES - LINES) + item % LINES) * NODE_STEP;
  #unroll k in 0..PLANES
#if ${PACKS}
  output[packed + k * packedStride] = input[at + k * planeStride()];
#else
  output[at + k * planeStride()] = input[packed + k * packedStride];
#endif
  #endunroll
}
