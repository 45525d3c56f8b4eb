// Sums the elements' integrals in runs of FOLD. The host adds the runs in f64: a longer sum in f32
// would hide a loss of mass of 1e-6.
fn work(element: u32) {
  let run = element - params.first;
  let end = min((run + 1u) * FOLD, params.rows * params.rowElements);
  var sums = mat4x4f();
  var largest = 0.0;
  for (var i = run * FOLD; i < end; i++) {
    let last = input[4u * i + 3u];
    sums += mat4x4f(input[4u * i], input[4u * i + 1u], input[4u * i + 2u], last);
    largest = max(largest, last.w);
  }
  sums[3].w = largest;
  #unroll k in 0..4
  output[4u * run + k] = sums[k];
  #endunroll
}
