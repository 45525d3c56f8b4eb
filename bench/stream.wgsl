// The least that any stage must do: read two states and write one. A thread moves as many bytes
// as a node has, with no index arithmetic to speak of.
fn work(item: u32) {
  #unroll k in 0..PLANES
  let place = item + k * params.count * NODES;
  output[place] = input[place] + start[place];
  #endunroll
}
