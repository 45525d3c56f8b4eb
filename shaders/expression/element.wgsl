// What the host's `evaluateElement` builds on. `hostTerms` has its terms of time alone, and then
// those of place alone for each node.
@group(0) @binding(19) var<storage, read> hostTerms: array<f32>;

alias Sloped = f32;

fn slopeOf(values: ptr<private, array<f32, NODES>>, cell: Cell, node: u32, axis: u32) -> f32 {
  let i = nodeIndex(node, axis);
  var line: array<f32, ORDER>;
  #unroll j in 0..ORDER
  line[j] = (*values)[node + (j - i) * nodeStride(axis)];
  #endunroll
  return scaleOf(cell, axis) * derivativeOf(DERIVATIVE[i], line, (*values)[node]);
}
