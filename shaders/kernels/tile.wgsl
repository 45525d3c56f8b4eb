// The schedule for real GPUs: a whole stage in one dispatch, with one thread a node. A workgroup
// holds a run of elements in workgroup memory, and each pair's flux is computed once and shared.

const TILE_ELEMENTS = WORKGROUP / NODES;
const THREADS = TILE_ELEMENTS * NODES;

var<workgroup> tile: array<vec4f, PLANES * THREADS>;
var<workgroup> exchange: array<Each, 5u * THREADS>;

fn putFlux(thread: u32, flux: FluidFlux) {
  exchange[thread] = flux.mass;
  exchange[thread + THREADS] = flux.tau;
  #unroll k in 0..3
  exchange[thread + (2u + k) * THREADS] = flux.momentum[k];
  #endunroll
}

fn getFlux(thread: u32) -> FluidFlux {
  let at = thread + 2u * THREADS;
  let momentum = EachVector(exchange[at], exchange[at + THREADS], exchange[at + 2u * THREADS]);
  return FluidFlux(exchange[thread], momentum, exchange[thread + THREADS]);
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
  let own = loadInput(at);
  let w = primitive(own);
  storeTile(thread, own);
  var alpha = 0.0;
#if ${SUBCELL}
  exchange[thread] = w.rho * w.p;
  workgroupBarrier();
  var indicated: array<Each, NODES>;
  #unroll n in 0..NODES
  indicated[n] = exchange[origin + n];
  #endunroll
  alpha = blendOf(indicated);
#endif
  workgroupBarrier();

  var rate = Conserved();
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
    rate = plus(rate, surfaceTerm(surfaceWeight, own, ownFlux, other, axis, side));
  }
#if ${SUBCELL}
  for (var side = 0u; side < 2u && alpha > 0.0; side++) {
    let j = i + 2u * side - 1u;
    if (j < ORDER) {
      let other = loadTile(line + j * stride);
      rate = plus(rate, surfaceTerm(alpha * surfaceWeight, own, ownFlux, other, axis, side));
    }
  }
#endif

  // In each round a thread computes the flux with the node `reach` ahead on its line, cyclically,
  // and takes the one with the node behind from there. Opposite nodes would both compute theirs,
  // so only the lower does.
  let volumeWeight = (1.0 - alpha) * scale;
  #unroll round in 0..ROUNDS
  const reach = round + 1u;
  const opposite = 2u * reach == ORDER;
  if (!opposite || i < reach) {
    let j = (i + reach) % ORDER;
    let other = loadTile(line + j * stride);
    let pair = entropyConservativeFlux(w, primitive(other), axis);
    putFlux(thread, pair);
    let weight = volumeWeight * DERIVATIVE[i][j];
    rate = plus(rate, volumeTerm(weight, pair, ownFlux, physicalFlux(other, axis)));
  }
  workgroupBarrier();
  if (!opposite || i >= reach) {
    let j = (i + ORDER - reach) % ORDER;
    let otherFlux = physicalFlux(loadTile(line + j * stride), axis);
    let weight = volumeWeight * DERIVATIVE[i][j];
    rate = plus(rate, volumeTerm(weight, getFlux(line + j * stride), ownFlux, otherFlux));
  }
  workgroupBarrier();
  #endunroll
  #endunroll

  let update = updated(rate, own, w, cell, node);
  reportFault(element, update.fault);
  storeTile(thread, Node(update.u, own.p));
  workgroupBarrier();
  var mean = Conserved();
  for (var n = 0u; n < NODES; n++) {
    mean = plus(mean, times(MEAN_WEIGHTS[n], loadTile(origin + n).u));
  }
  exchange[thread] = boundScale(mean, update.u);
#if ${POWERED}
  exchange[THREADS + thread] = Each(MEAN_WEIGHTS[node] * update.power);
#endif
  workgroupBarrier();
  if (thread / NODES >= held) {
    return;
  }
  var theta = Each(1.0);
  for (var n = 0u; n < NODES; n++) {
    theta = min(theta, exchange[origin + n]);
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
      power += exchange[THREADS + origin + n].x;
    }
    bookForcing(cell, power);
#endif
    activity[element] = max(alpha, 1.0 - min(theta.x, theta.y));
    if (any(theta < Each(1.0))) {
      atomicAdd(&status.limitedBounds, 1u);
    }
    if (alpha > 0.0) {
      atomicAdd(&status.limitedSubcell, 1u);
    }
  }
}
