// Cockburn and Shu's TVB limiter, in characteristic variables and in place. Where minmod would
// change a face value of a block (ion, electron or field), the block becomes linear.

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
  return reflect(loadMean(elementOf(neighbour.cell) * PLANES).u, axis, select(1.0, -1.0, mirrored));
}

// minmod(a, below, above), which leaves a alone within the tolerance.
fn minmod(a: vec4f, below: vec4f, above: vec4f, tolerance: f32) -> vec4f {
  let least = min(max(below, above), vec4f(0.0));
  let most = max(min(below, above), vec4f(0.0));
  return select(min(max(a, least), most), a, abs(a) <= vec4f(tolerance));
}

fn work(element: u32) {
  let cell = cellOf(element);
  let origin = addressOf(cell);
  let stored = loadMean(element * PLANES);
  let mean = stored.u;
  let w = primitive(Node(mean, recoverPressure(mean, stored.p).p));
  var slopes: array<Conserved, DIMENSIONS>;
  var changes: array<vec4f, PLANES>;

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
  let tolerance = params.tvbTolerance[axis];
  #unroll k in 0..PLANES
  changes[k] += abs(minmod(low[k], below[k], above[k], tolerance) - low[k]);
  changes[k] += abs(minmod(high[k], below[k], above[k], tolerance) - high[k]);
  waves[k] = minmod(waves[k], below[k], above[k], tolerance);
  #endunroll
  slopes[axis] = fromWaves(w, axis, waves);
  #endunroll

  let changed = unpackPlanes(changes);
  let fluid = changed.mass + changed.momentum * vec3f(1.0) + changed.tau > Each(0.0);
  let field = any(changed.b + changed.e > vec4f(0.0));
  if (!any(fluid) && !field) {
    return;
  }
  for (var n = 0u; n < NODES; n++) {
    var change = Conserved();
    #unroll axis in 0..DIMENSIONS
    change = plus(change, times(XI[nodeIndex(n, axis)], slopes[axis]));
    #endunroll
    let node = loadOutput(origin + n);
    storeOutput(origin + n, Node(selectEach(node.u, plus(mean, change), fluid, field), node.p));
  }
  activity[element] = 1.0;
  atomicAdd(&status.limitedTvb, 1u);
  enforceBounds(element, mean);
}
