// The schedule for real GPUs: a whole stage in one dispatch, with one thread a node. A workgroup
// holds a run of elements in workgroup memory, and each pair's flux is computed once and shared.

const TILE_ELEMENTS = WORKGROUP / NODES;
const THREADS = TILE_ELEMENTS * NODES;

// Each is an array of planes, so that a node's index is checked against the bounds only once.
var<workgroup> tile: array<array<vec4f, THREADS>, PLANES>;
var<workgroup> exchange: array<array<Each, THREADS>, 5>;

fn loadTile(at: u32) -> Node {
  return unpack(tile[0][at], tile[1][at], tile[2][at], tile[3][at], tile[4][at]);
}

fn storeTile(at: u32, node: Node) {
  let planes = pack(node);
  #unroll k in 0..PLANES
  tile[k][at] = planes[k];
  #endunroll
}

fn putFlux(thread: u32, flux: FluidFlux) {
  exchange[0][thread] = flux.mass;
  exchange[1][thread] = flux.tau;
  #unroll k in 0..3
  exchange[2u + k][thread] = flux.momentum[k];
  #endunroll
}

fn getFlux(thread: u32) -> FluidFlux {
  let momentum = EachVector(exchange[2][thread], exchange[3][thread], exchange[4][thread]);
  return FluidFlux(exchange[0][thread], momentum, exchange[1][thread]);
}

// The mean of the element that starts at `origin`. One thread sums each plane, for all.
fn meanOfTile(origin: u32, node: u32) -> Conserved {
  for (var k = node; k < PLANES; k += NODES) {
    var sum = vec4f(0.0);
    #unroll n in 0..NODES
    sum += MEAN_WEIGHTS[n] * tile[k][origin + n];
    #endunroll
    exchange[k][origin] = sum.xy;
    exchange[k][origin + 1u] = sum.zw;
  }
  workgroupBarrier();
  var planes: array<vec4f, PLANES>;
  #unroll k in 0..PLANES
  planes[k] = vec4f(exchange[k][origin], exchange[k][origin + 1u]);
  #endunroll
  return unpack(planes[0], planes[1], planes[2], planes[3], planes[4]).u;
}

// Takes a neighbour from the tile where it is there, which spares a read of device memory.
fn facing(cell: Cell, node: u32, axis: u32, side: u32, tileStart: u32, held: u32) -> Node {
  let neighbour = neighbourOf(cell, axis, side);
  let slot = elementOf(neighbour.cell) - tileStart;
  if (neighbour.exists && slot < held) {
    return loadTile(slot * NODES + facingNode(node, axis, side));
  }
  return acrossFace(neighbour, node, axis, side);
}

fn judgedNode(at: u32) -> Node {
  return loadTile(at);
}

// One thread finds the element's blend, for all.
fn blendOfTile(cell: Cell, thread: u32, origin: u32, own: Node, w: Primitive) -> Blend {
  // These have a flux's shape, and so pass through its exchange.
  putFlux(thread, FluidFlux(w.rho * w.p, w.u, signalSpeedSquared(own, w)));
  workgroupBarrier();
  if (thread == origin) {
    var indicated: array<Each, NODES>;
    var jumps = Jumps();
    #unroll n in 0..NODES
    let given = getFlux(origin + n);
    indicated[n] = given.mass;
    jumps = withJumpsOf(jumps, n, given.momentum, loadTile(origin + n).p, given.tau);
    #endunroll
    let blend = blendOf(origin, indicated, brakingOf(cell, jumps));
    exchange[0][origin] = vec2f(blend.fluid, blend.field);
    exchange[1][origin] = vec2f(blend.slopes, blend.contact);
  }
  workgroupBarrier();
  return Blend(exchange[0][origin].x, exchange[0][origin].y, exchange[1][origin].x, exchange[1][origin].y);
}

fn profileAt(at: u32) -> Profile {
  return profileOf(primitive(loadTile(at)));
}

// What a thread's node gets through one of its subcell's faces. Both sides compute that face alike.
fn subcellRate(cell: Cell, thread: u32, blend: Blend, axis: u32, side: u32) -> Conserved {
  let node = thread % NODES;
  let place = nodeIndex(node, axis);
  let i = place + side - 1u;
  if (i >= ORDER - 1u) {
    return Conserved();
  }
  let stride = nodeStride(axis);
  let low = thread - (1u - side) * stride;
  let high = low + stride;
#if ${SECOND_ORDER}
  let before = low - min(i, 1u) * stride;
  let after = high + min(ORDER - 2u - i, 1u) * stride;
  // The field's planes come first, and are done with before the fluids' are loaded.
  var field: array<mat4x4f, 2>;
  #unroll k in 0..2
  field[k] = mat4x4f(tile[3u + k][before], tile[3u + k][low], tile[3u + k][high], tile[3u + k][after]);
  #endunroll
  let damped = dampedPart(field, i, blend);
  let profiles = array(profileAt(before), profileAt(low), profileAt(high), profileAt(after));
  let face = SubcellFace(reconstructedFlux(profiles, i, axis, blend), damped);
#else
  let face = firstOrderFace(loadTile(low), loadTile(high), axis);
#endif
  return subcellTerm(cell, node, WEIGHTS[place], loadTile(thread), loadTile(low + side * stride), face, blend, axis, side);
}

@compute @workgroup_size(THREADS)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) thread: u32,
) {
  let skipped = groupNumber(group, groups) * TILE_ELEMENTS;
  if (skipped >= params.count) {
    return;
  }
  let tileStart = params.first + skipped;
  let held = min(TILE_ELEMENTS, params.count - skipped);
  let node = thread % NODES;
  let origin = thread - node;
  // Spare threads repeat the last element, since all must reach each barrier.
  let element = tileStart + min(thread / NODES, held - 1u);
  let cell = cellOf(element);
  let at = addressOf(cell) + node;
  var own = loadInput(at);
  var w = primitive(own);
  storeTile(thread, own);
  var blend = Blend();
#if ${SUBCELL}
  blend = blendOfTile(cell, thread, origin, own, w);
#endif
  workgroupBarrier();

  var rate = Conserved();
#if ${SUBCELL}
  // A loop, so that one face's values are alive at a time.
  for (var face = 0u; face < 2u * DIMENSIONS && blend.fluid > 0.0; face++) {
    rate = plus(rate, subcellRate(cell, thread, blend, face / 2u, face % 2u));
  }
  // Found again, so that they hold no registers through that loop.
  own = loadTile(thread);
  w = primitive(own);
#endif
  #unroll axis in 0..DIMENSIONS
  let i = nodeIndex(node, axis);
  let stride = nodeStride(axis);
  let line = thread - i * stride;
  let ownFlux = physicalFlux(own, axis);
  let scale = scaleOf(cell, axis);
  let surfaceWeight = scale / WEIGHTS[i];
  if (i == 0u || i == ORDER - 1u) {
    let side = min(i, 1u);
    let other = facing(cell, node, axis, side, tileStart, held);
    rate = plus(rate, surfaceTerm(cell, node, surfaceWeight, own, ownFlux, other, axis, side));
  }

  // In each round a thread computes the flux with the node `reach` ahead on its line, cyclically,
  // and takes the one with the node behind from there. Opposite nodes each compute their own, which
  // costs less than waiting for it.
  let volumeWeight = (1.0 - vec2f(blend.fluid, blend.field)) * scale;
  #unroll round in 0..ROUNDS
  const reach = round + 1u;
  let ahead = (i + reach) % ORDER;
  let other = loadTile(line + ahead * stride);
  let pair = entropyConservativeFlux(w, primitive(other), axis);
  rate = plus(rate, volumeTerm(volumeWeight * DERIVATIVE[i][ahead], pair, ownFlux, physicalFlux(other, axis)));
  if (2u * reach < ORDER) {
    putFlux(thread, pair);
    workgroupBarrier();
    let j = (i + ORDER - reach) % ORDER;
    let otherFlux = physicalFlux(loadTile(line + j * stride), axis);
    rate = plus(rate, volumeTerm(volumeWeight * DERIVATIVE[i][j], getFlux(line + j * stride), ownFlux, otherFlux));
    workgroupBarrier();
  }
  #endunroll
  #endunroll
  if (ORDER % 2u == 0u) {
    workgroupBarrier();
  }

  let update = updated(rate, own, w, cell, node);
  reportFault(element, update.fault);
  storeTile(thread, Node(update.u, own.p));
  workgroupBarrier();
  let mean = meanOfTile(origin, node);
  tile[0][thread] = vec4f(boundScale(mean, update.u), MEAN_WEIGHTS[node] * update.power, 0.0);
#if ${BOOKS_HEAT}
  tile[1][thread] = vec4f(fieldLoss, compression(own, node));
#endif
  workgroupBarrier();
  if (thread / NODES >= held) {
    return;
  }
  var theta = Each(1.0);
  for (var n = 0u; n < NODES; n++) {
    theta = min(theta, tile[0][origin + n].xy);
  }

  let limited = towardsMean(update.u, mean, theta);
  var found = isAdmissible(mean);
#if ${IMPLICIT}
  if (all(found) && isFieldFinite(mean)) {
    solveAndStore(cell, node, limited, own);
  }
#else
  let recovery = recoverPressure(limited, own.p);
  storeOutput(at, Node(limited, recovery.p));
  found &= recovery.found;
#endif
  if (!all(found) || !isFieldFinite(mean)) {
    reportFailure(element, faultyBlock(found));
  }
  if (node == 0u) {
#if ${POWERED}
    var power = 0.0;
    for (var n = 0u; n < NODES; n++) {
      power += tile[0][origin + n].z;
    }
    bookForcing(cell, power);
#endif
#if ${BOOKS_HEAT}
    var sums = vec4f(0.0);
    for (var n = 0u; n < NODES; n++) {
      sums += tile[1][origin + n];
    }
    bookHeat(cell, sums.xy, sums.zw);
#endif
    activity[element] = max(blend.fluid, 1.0 - min(theta.x, theta.y));
    if (any(theta < Each(1.0))) {
      atomicAdd(&status.limitedBounds, 1u);
    }
    if (blend.fluid > 0.0) {
      atomicAdd(&status.limitedSubcell, 1u);
    }
  }
}
