// An element's blend α of the subcell scheme, from the Legendre modes of ρp at its nodes
// (Hennemann, Rueda-Ramírez, Hindenlang and Gassner 2021).
fn blendOf(values: array<Each, NODES>) -> f32 {
  var modes = values;
  // Scaled to order 1, so that the squares stay within f32.
  let scale = 1.0 / (values[0] + values[NODES - 1u]);
  #unroll axis in 0..DIMENSIONS
  #unroll line in 0..LINES
  const stride = array(1u, ORDER, ORDER * ORDER)[axis];
  const origin = line / stride * stride * ORDER + line % stride;
  var nodal: array<Each, ORDER>;
  #unroll i in 0..ORDER
  nodal[i] = modes[origin + i * stride];
  #endunroll
  #unroll m in 0..ORDER
  var sum = Each(0.0);
  #unroll i in 0..ORDER
  sum += TO_MODAL[m][i] * nodal[i];
  #endunroll
  modes[origin + m * stride] = sum;
  #endunroll
  #endunroll
  #endunroll

  // The energy of the modes whose highest degree, over the axes, is the index.
  var energy: array<Each, ORDER>;
  #unroll mode in 0..NODES
  let coefficient = scale * modes[mode];
  energy[max(max(mode % ORDER, mode / ORDER % ORDER), mode / (ORDER * ORDER))] += coefficient * coefficient;
  #endunroll
  var total = Each(0.0);
  var roughness = Each(0.0);
  #unroll degree in 0..ORDER
  total += energy[degree];
  if (degree + BLEND_MODES >= ORDER) {
    roughness = max(roughness, energy[degree] / total);
  }
  #endunroll
  let excess = min(max(roughness.x, roughness.y) / BLEND_THRESHOLD, 4.0);
  let alpha = 1.0 / (1.0 + exp(BLEND_SHARPNESS * (1.0 - excess)));
  return select(min(alpha, BLEND_MOST), 0.0, alpha < BLEND_LEAST);
}
