// What the host's `evaluateElement` builds on. `hostTerms` has its terms of time alone, and then
// those of place alone for each node.
@group(0) @binding(19) var<storage, read> hostTerms: array<f32>;

alias Sloped = f32;

// The node at place j on a node's line along an axis.
fn lineNode(node: u32, axis: u32, j: u32) -> u32 {
  return node + (j - nodeIndex(node, axis)) * nodeStride(axis);
}

fn slopeOf(line: array<f32, ORDER>, own: f32, cell: Cell, node: u32, axis: u32) -> f32 {
  return scaleOf(cell, axis) * derivativeOf(DERIVATIVE[nodeIndex(node, axis)], line, own);
}
