// Tabulates field number FIELD: those of the host's POINT_FIELDS, then the limiter's activity.
fn work(item: u32) {
  let element = item / NODES;
  let node = loadInput(addressOf(cellOf(element)) + item % NODES);
  let w = primitive(node);
  let lorentz = 1.0 + w.kinetic;
  let v = scaled(1.0 / lorentz, w.u);
  let j = scaled(CHARGE_TO_MASS * w.rho, w.u);
  let b = node.u.b;
  let e = node.u.e;
  let value = array(
    w.rho.x, v[0].x, v[1].x, v[2].x, w.p.x,
    w.rho.y, v[0].y, v[1].y, v[2].y, w.p.y,
    b.x, b.y, b.z, e.x, e.y, e.z, e.w, b.w,
    lorentz.x, lorentz.y,
    sumEach(j[0]), sumEach(j[1]), sumEach(j[2]), sumEach(CHARGE_TO_MASS * node.u.mass),
    sumEach(w.rho), sumEach(w.p), length(b.xyz),
    activity[element],
  )[FIELD];
  table[tableIndex(element, item % NODES)] = value;
  widenRange(value);
}
