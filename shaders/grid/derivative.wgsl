// d/dξ of the polynomial through a line's values, whose type the shader names `Sloped`. `weights` is
// the derivative matrix's row for the node whose value is `own`.
fn derivativeOf(weights: array<f32, ORDER>, line: array<Sloped, ORDER>, own: Sloped) -> Sloped {
  var slope = weights[0] * (line[0] - own);
  #unroll j in 1..ORDER
  slope += weights[j] * (line[j] - own);
  #endunroll
  return slope;
}
