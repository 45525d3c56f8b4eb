// What the view's kernels share: a table of one field over the nodes of a plane, and its range.
@group(0) @binding(16) var<storage, read_write> table: array<f32>;
@group(0) @binding(17) var<storage, read_write> extremes: array<atomic<u32>, 2>;
// In 3D: the weights of the nodes along the slice's normal, and then the cell that it cuts.
@group(0) @binding(18) var<storage, read> slice: array<f32, 5>;

// Holds the largest of value and of −value, as bits that sort as the floats do. Zero is below all.
fn widenRange(value: f32) {
  #unroll k in 0..2
  let bits = bitcast<u32>(select(value, -value, k == 1u));
  let ordered = select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
  if (ordered > atomicLoad(&extremes[k])) {
    atomicMax(&extremes[k], ordered);
  }
  #endunroll
}

// The table shows the axes ACROSS and UP.
fn tableWidth() -> u32 {
  return cellCount(ACROSS) * ORDER;
}

// The cell's index along an axis in the whole grid. `element` is numbered within the slab.
fn gridIndex(element: u32, axis: u32) -> u32 {
  return cellIndex(cellOf(element + params.elementOffset), axis);
}

fn tableIndex(element: u32, node: u32) -> u32 {
  let line = gridIndex(element, UP) * ORDER + nodeIndex(node, UP);
  return line * tableWidth() + gridIndex(element, ACROSS) * ORDER + nodeIndex(node, ACROSS);
}
