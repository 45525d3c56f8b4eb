// What the host's `evaluateElement` builds on. `hostTerms` has its terms of time alone, and then
// those of place alone for each node.
@group(0) @binding(19) var<storage, read> hostTerms: array<f32>;

fn slopeOf(values: ptr<function, array<f32, NODES>>, cell: Cell, node: u32, axis: u32) -> f32 {
  let i = nodeIndex(node, axis);
  var sum = 0.0;
  #unroll j in 0..ORDER
  sum += DERIVATIVE[i][j] * ((*values)[node + (j - i) * nodeStride(axis)] - (*values)[node]);
  #endunroll
  return scaleOf(cell, axis) * sum;
}
