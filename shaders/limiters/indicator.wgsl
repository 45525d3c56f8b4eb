// How rough an element is, from its Legendre modes (Hennemann, Rueda-Ramírez, Hindenlang and
// Gassner 2021).

struct Blend {
  // The fluids' and the field's share α of the subcell scheme.
  fluid: f32,
  field: f32,
  // That scheme's factor on its slopes, and HLLC's weight at its faces.
  slopes: f32,
  contact: f32,
}

// The energy of the modes whose highest degree, over the axes, is the index.
fn modeEnergies(values: array<vec2f, NODES>, scale: vec2f) -> array<vec2f, ORDER> {
  var modes = values;
  #unroll axis in 0..DIMENSIONS
  #unroll line in 0..LINES
  const stride = array(1u, ORDER, ORDER * ORDER)[axis];
  const origin = line / stride * stride * ORDER + line % stride;
  var nodal: array<vec2f, ORDER>;
  #unroll i in 0..ORDER
  nodal[i] = modes[origin + i * stride];
  #endunroll
  #unroll m in 0..ORDER
  var sum = vec2f(0.0);
  #unroll i in 0..ORDER
  sum += TO_MODAL[m][i] * nodal[i];
  #endunroll
  modes[origin + m * stride] = sum;
  #endunroll
  #endunroll
  #endunroll
  var energy: array<vec2f, ORDER>;
  #unroll mode in 0..NODES
  let coefficient = scale * modes[mode];
  energy[max(max(mode % ORDER, mode / ORDER % ORDER), mode / (ORDER * ORDER))] += coefficient * coefficient;
  #endunroll
  return energy;
}

// `excess` is a roughness over its threshold.
fn blendAt(excess: f32) -> f32 {
  let alpha = 1.0 / (1.0 + exp(BLEND_SHARPNESS * (1.0 - min(excess, 4.0))));
  return select(alpha, 0.0, alpha < BLEND_LEAST);
}

// From ρp at each node: the largest fraction that a watched degree has of the energy up to it.
fn fluidBlend(values: array<Each, NODES>) -> f32 {
  // Scaled to order 1, so that the squares stay within f32.
  let energy = modeEnergies(values, 1.0 / (values[0] + values[NODES - 1u]));
  var total = Each(0.0);
  var roughness = Each(0.0);
  #unroll degree in 0..ORDER
  total += energy[degree];
  if (degree + BLEND_MODES >= ORDER) {
    roughness = max(roughness, energy[degree] / total);
  }
  #endunroll
  return blendAt(max(roughness.x, roughness.y) / BLEND_THRESHOLD);
}

#if ${SPARES_FIELD}
// From the top degree's fraction of the energy of B and E. Each kernel has a `judgedNode`, for where it holds them.
fn fieldBlend(origin: u32) -> f32 {
  var top = 0.0;
  var total = 0.0;
  // A loop over pairs of components, which keeps few values alive.
  for (var pair = 0u; pair * NODES < 3u * nodeCount(); pair++) {
    var values: array<vec2f, NODES>;
    #unroll n in 0..NODES
    let u = judgedNode(origin + n).u;
    values[n] = select(select(vec2f(u.b.z, u.e.z), u.e.xy, pair == 1u), u.b.xy, pair == 0u);
    #endunroll
    let energy = modeEnergies(values, vec2f(1.0));
    top += sumEach(energy[ORDER - 1u]);
    #unroll degree in 0..ORDER
    total += sumEach(energy[degree]);
    #endunroll
  }
  return blendAt(select(0.0, top / total, total > 0.0) / FIELD_THRESHOLD);
}
#endif

// From 0 to 1 across a range.
fn ramp(value: f32, range: vec2f) -> f32 {
  return min(max((value - range.x) * (1.0 / (range.y - range.x)), 0.0), 1.0);
}

// From ρp at each node, and the element's `brakingOf`.
fn blendOf(origin: u32, values: array<Each, NODES>, braking: f32) -> Blend {
  let mild = ramp(braking, MILD_BRAKING);
  let strong = ramp(braking, STRONG_BRAKING);
  let alpha = max(fluidBlend(values), mild);
  var blend = Blend(alpha, alpha, 1.0 - strong, 1.0 - mild);
#if ${SPARES_FIELD}
  if (alpha > strong) {
    blend.field = min(alpha, max(fieldBlend(origin), strong));
  }
#endif
  return blend;
}
