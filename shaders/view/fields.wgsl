// Field number FIELD: those of the host's POINT_FIELDS, then the limiter's activity.
fn fieldAt(element: u32, n: u32) -> f32 {
  let node = loadInput(addressOf(cellOf(element)) + n);
  let w = primitive(node);
  let lorentz = 1.0 + w.kinetic;
  let v = scaled(1.0 / lorentz, w.u);
  let j = scaled(CHARGE_TO_MASS * w.rho, w.u);
  let b = node.u.b;
  let e = node.u.e;
  return array(
    w.rho.x, v[0].x, v[1].x, v[2].x, w.p.x,
    w.rho.y, v[0].y, v[1].y, v[2].y, w.p.y,
    b.x, b.y, b.z, e.x, e.y, e.z, e.w, b.w,
    lorentz.x, lorentz.y,
    sumEach(j[0]), sumEach(j[1]), sumEach(j[2]), sumEach(CHARGE_TO_MASS * node.u.mass),
    sumEach(w.rho), sumEach(w.p), length(b.xyz),
    activity[element],
  )[FIELD];
}

// An item is one node of an element's face in 3D, and any node in 2D.
fn work(item: u32) {
  let element = item / LAYER_NODES;
#if ${LAYERED}
  const normal = 3u - ACROSS - UP;
  if (gridIndex(element, normal) != u32(slice[4])) {
    return;
  }
  let node = faceNode(item % LAYER_NODES, normal, 0u);
  var value = 0.0;
  for (var i = 0u; i < ORDER; i++) {
    value += slice[i] * fieldAt(element, node + i * nodeStride(normal));
  }
#else
  let node = item % LAYER_NODES;
  let value = fieldAt(element, node);
#endif
  table[tableIndex(element, node)] = value;
  widenRange(value);
}
