// The image in a conducting wall: normal M and B, tangential E, and φ flip. `sign` is −1 for
// that, and 1 to leave the state as it is, which spares callers a branch.
fn reflect(u: Conserved, axis: u32, sign: f32) -> Conserved {
  let normal = vec4u(0u, 1u, 2u, 3u) == vec4u(axis);
  let m = u.momentum;
  let momentum = EachVector(
    select(m[0], sign * m[0], normal.x),
    select(m[1], sign * m[1], normal.y),
    select(m[2], sign * m[2], normal.z),
  );
  let b = select(u.b, sign * u.b, normal);
  return Conserved(u.mass, momentum, u.tau, b, select(sign * u.e, u.e, normal));
}
