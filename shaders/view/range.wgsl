// What the view's kernels share: a table of one field over all nodes, x fastest, and its range.
@group(0) @binding(17) var<storage, read_write> table: array<f32>;
@group(0) @binding(18) var<storage, read_write> extremes: array<atomic<u32>, 2>;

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

fn tableWidth() -> u32 {
  return params.rowElements * ORDER;
}

// `element` is numbered within the slab.
fn tableIndex(element: u32, node: u32) -> u32 {
  let cell = cellOf(element + params.elementOffset);
  return (cell.row * ORDER + node / ORDER) * tableWidth() + cell.column * ORDER + node % ORDER;
}
