// The least that any stage must do: read two states and write one.
fn work(item: u32) {
  let at = addressOf(cellOf(item / NODES)) + item % NODES;
  #unroll k in 0..PLANES
  let place = at + k * planeStride();
  output[place] = 0.5 * (input[place] + start[place]);
  #endunroll
}
