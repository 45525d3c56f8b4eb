// Cockburn and Shu's TVB limiter, in characteristic variables and in place. Where minmod would
// change a face value of a block (ion, electron or field), the block moves towards a linear one.
// It moves by the largest cut over the largest wave, and the slopes are held to half the jumps.
// A sharp switch, or the whole jumps, would amplify round-off to the size of the solution.

const FLUID_PLANES = 3u;

fn toWaves(w: Primitive, axis: u32, d: Conserved) -> array<vec4f, PLANES> {
  return pack(Node(swapFieldWaves(axis, toFluidWaves(w, axis, d)), Each(0.0)));
}

fn fromWaves(w: Primitive, axis: u32, waves: array<vec4f, PLANES>) -> Conserved {
  return swapFieldWaves(axis, fromFluidWaves(w, axis, unpackPlanes(waves)));
}

fn unpackPlanes(planes: array<vec4f, PLANES>) -> Conserved {
  return unpack(planes[0], planes[1], planes[2], planes[3], planes[4]).u;
}

fn meanBeyond(cell: Cell, axis: u32, side: u32) -> Conserved {
  let neighbour = neighbourOf(cell, axis, side);
  let mirrored = !neighbour.exists & isFace(WALL_FACES, axis, side);
  var held = 0.0;
#if ${HELD_AXES}
  for (var n = 0u; n < NODES && mirrored; n++) {
    let onFace = nodeIndex(n, axis) == side * (ORDER - 1u);
    held += select(0.0, 2.0 / WEIGHTS[0] * MEAN_WEIGHTS[n], onFace) * heldField(cell, n, axis);
  }
#endif
  let mean = loadMean(elementOf(neighbour.cell) * PLANES).u;
  return reflect(mean, axis, select(1.0, -1.0, mirrored), held);
}

// minmod(a, below, above), but never nearer to 0 than the tolerance.
fn minmod(a: vec4f, below: vec4f, above: vec4f, tolerance: f32) -> vec4f {
  let least = min(max(below, above), vec4f(-tolerance));
  let most = max(min(below, above), vec4f(tolerance));
  return min(max(a, least), most);
}

// What minmod takes off a. Compared first, since a compiler may round a in two ways.
fn cutBy(limited: vec4f, a: vec4f) -> vec4f {
  return select(vec4f(0.0), abs(a - limited), limited != a);
}

// The largest value in each block: ion, electron and field.
fn blockMaxima(planes: array<vec4f, PLANES>) -> vec3f {
  let u = unpackPlanes(planes);
  let fluid = max(max(u.mass, u.tau), max(u.momentum[0], max(u.momentum[1], u.momentum[2])));
  let field = max(u.b, u.e);
  return vec3f(fluid, max(max(field.x, field.y), max(field.z, field.w)));
}

fn work(element: u32) {
  let cell = cellOf(element);
  let origin = addressOf(cell);
  let stored = loadMean(element * PLANES);
  let mean = stored.u;
  let recovered = Node(mean, recoverPressure(mean, stored.p).p);
  let w = primitive(recovered);
  var slopes: array<Conserved, DIMENSIONS>;
  var sizes: array<vec4f, PLANES>;
  var cuts: array<vec4f, PLANES>;

  #unroll axis in 0..DIMENSIONS
  var slope = Conserved();
  var lowFace = Conserved();
  var highFace = Conserved();
  for (var n = 0u; n < NODES; n++) {
    let i = nodeIndex(n, axis);
    let change = times(MEAN_WEIGHTS[n] * XI[i], minus(loadOutput(origin + n).u, mean));
    // The slope is the projection on ξ. At order 2 the quadrature gives ξ² the mean 1, not 1/3.
    slope = plus(slope, times(select(3.0, 1.0, ORDER == 2u), change));
    lowFace = plus(lowFace, times(select(0.0, 2.0 / WEIGHTS[0], i == 0u), change));
    highFace = plus(highFace, times(select(0.0, 2.0 / WEIGHTS[0], i == ORDER - 1u), change));
  }
  let below = toWaves(w, axis, minus(mean, meanBeyond(cell, axis, 0u)));
  let above = toWaves(w, axis, minus(meanBeyond(cell, axis, 1u), mean));
  let low = toWaves(w, axis, lowFace);
  let high = toWaves(w, axis, highFace);
  var waves = toWaves(w, axis, slope);
  let scale = scaleOf(cell, axis);
  let width = params.scale[axis] / scale;
  let leftAlone = params.tvbTolerance[axis] * width * width;
  // The shares of the jumps that a straight line has at the faces: ½ on even cells.
  let scales = vec2f(scaleOf(neighbourOf(cell, axis, 0u).cell, axis), scaleOf(neighbourOf(cell, axis, 1u).cell, axis));
  let linearShares = select(vec2f(0.5), scales / (scales + scale), REFINED);
  #unroll k in 0..PLANES
  let tolerance = leftAlone * select(fieldScale(recovered), 1.0, k < FLUID_PLANES);
  cuts[k] = max(cuts[k], cutBy(minmod(low[k], below[k], above[k], tolerance), low[k]));
  cuts[k] = max(cuts[k], cutBy(minmod(high[k], below[k], above[k], tolerance), high[k]));
  sizes[k] = max(sizes[k], max(abs(low[k]), abs(high[k])));
  waves[k] = minmod(waves[k], linearShares.x * below[k], linearShares.y * above[k], tolerance);
  #endunroll
  slopes[axis] = fromWaves(w, axis, waves);
  #endunroll

  // How far each block moves towards the linear one.
  let cut = blockMaxima(cuts);
  let shares = select(vec3f(0.0), cut / blockMaxima(sizes), cut > vec3f(0.0));
  let hardest = max(max(shares.x, shares.y), shares.z);
  if (hardest == 0.0) {
    return;
  }
  var heat = vec4f(0.0);
  for (var n = 0u; n < NODES; n++) {
    var linear = mean;
    #unroll axis in 0..DIMENSIONS
    linear = plus(linear, times(XI[nodeIndex(n, axis)], slopes[axis]));
    #endunroll
    let node = loadOutput(origin + n);
    let u = plus(node.u, timesEach(shares.xy, shares.z, minus(linear, node.u)));
    storeOutput(origin + n, Node(u, node.p));
    heat += MEAN_WEIGHTS[n] * (dampedMomentum(minus(node.u, mean)) - dampedMomentum(minus(u, mean)));
  }
  activity[element] = max(activity[element], hardest);
  atomicAdd(&status.limitedTvb, 1u);
  // The fluids get what flattening took from the field, spread evenly over the element.
  var gain = Conserved();
#if ${HEATING}
  gain = shareHeat(mean.mass, keepHeating(heat), gain);
#endif
  enforceBounds(element, mean, gain);
}
