// Sums the elements' integrals in runs of FOLD. The host adds the runs in f64: a longer sum in f32
// would hide a loss of mass of 1e-6.
fn work(element: u32) {
  let run = element - params.first;
  let end = min((run + 1u) * FOLD, params.rows * params.rowElements);
  var sums = mat2x4f();
  var largest = vec4f(0.0);
  for (var i = run * FOLD; i < end; i++) {
    sums += mat2x4f(input[3u * i], input[3u * i + 1u]);
    largest = max(largest, input[3u * i + 2u]);
  }
  output[3u * run] = sums[0];
  output[3u * run + 1u] = sums[1];
  output[3u * run + 2u] = largest;
}
