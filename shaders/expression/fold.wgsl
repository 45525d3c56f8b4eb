// Folds the history's own terms along x. Bit k of MAXIMA says that term k is not summed.
alias Terms = array<vec4f, VECTORS>;

fn folded(v: u32, isFirst: bool, total: vec4f, value: vec4f, weight: f32) -> vec4f {
  let larger = vec4f(fnMax(total.x, value.x), fnMax(total.y, value.y), fnMax(total.z, value.z), fnMax(total.w, value.w));
  let isMaximum = (vec4u(MAXIMA >> (4u * v)) & vec4u(1u, 2u, 4u, 8u)) != vec4u(0u);
  return select(select(total, vec4f(0.0), isFirst) + weight * value, select(larger, value, isFirst), isMaximum);
}

#if ${WITHIN_ELEMENTS}
var<private> totals: Terms;

// Each line of the element's nodes gives its mean, times the cell's width over the mean width.
fn consume(cell: Cell, node: u32, values: Terms) {
  let i = node % ORDER;
  let line = (elementOf(cell) - params.first) * LINES + node / ORDER;
  let weight = 0.5 * WEIGHTS[i] * select(1.0, params.scale.x / scaleOf(cell, 0u), REFINED);
  #unroll v in 0..VECTORS
  totals[v] = folded(v, i == 0u, totals[v], values[v], weight);
  if (i == ORDER - 1u) {
    output[line * VECTORS + v] = totals[v];
  }
  #endunroll
}

fn work(element: u32) {
  evaluateElement(cellOf(element));
}
#else
// An item is one vector of one line, over a run of up to RUN cells. The host adds the runs in f64.
fn work(item: u32) {
  const size = LINES * VECTORS;
  let runs = (cellCount(0u) + RUN - 1u) / RUN;
  let first = item / size % runs * RUN;
  let at = (item / size / runs * cellCount(0u) + first) * size + item % size;
  var total = vec4f(0.0);
  for (var i = 0u; i < min(RUN, cellCount(0u) - first); i++) {
    total = folded(item % VECTORS, i == 0u, total, input[at + i * size], 1.0);
  }
  output[item] = total;
}
#endif
