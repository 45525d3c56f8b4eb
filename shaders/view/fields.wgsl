// Tabulates the host's one field, or the limiter's activity: in 2D at each node, and in 3D on a slice.
var<private> found: array<f32, NODES>;

fn consume(cell: Cell, node: u32, values: array<vec4f, 1>) {
#if ${SHOWS_LIMITER}
  found[node] = activity[elementOf(cell)];
#else
  found[node] = values[0].x;
#endif
}

fn work(element: u32) {
#if ${HAS_Z}
  const normal = 3u - ACROSS - UP;
  if (gridIndex(element, normal) != u32(slice[4])) {
    return;
  }
#endif
  evaluateElement(cellOf(element));
  for (var n = 0u; n < ORDER * LAYER_ROWS; n++) {
#if ${HAS_Z}
    let node = faceNode(n, normal, 0u);
    var value = 0.0;
    for (var i = 0u; i < ORDER; i++) {
      value += slice[i] * found[node + i * nodeStride(normal)];
    }
#else
    let node = n;
    let value = found[n];
#endif
    table[tableIndex(element, node)] = value;
    if (isFinite(value)) {
      widenRange(value);
    }
  }
}
