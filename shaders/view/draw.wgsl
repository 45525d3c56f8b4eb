// Colours each pixel by its element's polynomial, and draws the flux function's contours over it.

struct View {
  // The picture in pixels, and the grid in cells.
  pixels: vec2f,
  cells: vec2f,
  // The colour scale's ends. On a log scale, their logarithms.
  low: f32,
  high: f32,
  // The field lines lie at half-integers of (A − fluxLow) × linesPerFlux.
  fluxLow: f32,
  linesPerFlux: f32,
  lineShade: f32,
  // 0: linear. 1: log. 2: log of the magnitude.
  mode: f32,
  nodes: vec4f,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<storage, read> values: array<f32>;
@group(0) @binding(2) var<storage, read> flux: array<f32>;
@group(0) @binding(3) var<storage, read> palette: array<u32>;
// The cell and the ξ under each column of pixels, and then under each row from the bottom up.
@group(0) @binding(4) var<storage, read> places: array<vec2f>;

const ORDER = ${ORDER}u;

// One triangle that covers the canvas.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(4.0 * vec2f(f32(index & 1u), f32(index >> 1u)) - 1.0, 0.0, 1.0);
}

@fragment
fn colour(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
  let across = places[u32(pixel.x)];
  let up = places[u32(view.pixels.x) + u32(view.pixels.y - pixel.y)];
  let cell = vec2f(across.x, up.x);
  let xi = vec2f(across.y, up.y);
  var basis: array<vec2f, ORDER>;
  #unroll i in 0..ORDER
  basis[i] = vec2f(1.0);
  #unroll j in 0..ORDER
  basis[i] *= select((xi - view.nodes[j]) / (view.nodes[i] - view.nodes[j]), vec2f(1.0), i == j);
  #endunroll
  #endunroll

  let width = u32(view.cells.x) * ORDER;
  let origin = (u32(cell.y) * width + u32(cell.x)) * ORDER;
  var sum = vec2f(0.0);
  #unroll j in 0..ORDER
  #unroll i in 0..ORDER
  let at = origin + j * width + i;
  sum += basis[i].x * basis[j].y * vec2f(values[at], flux[at]);
  #endunroll
  #endunroll

  let positive = max(select(sum.x, abs(sum.x), view.mode == 2.0), 1e-37);
  let value = select(sum.x, log(positive), view.mode > 0.0);
  let share = saturate((value - view.low) / (view.high - view.low));
  let fill = unpack4x8unorm(palette[u32(round(share * f32(arrayLength(&palette) - 1u)))]).rgb;

  let level = (sum.y - view.fluxLow) * view.linesPerFlux;
  let slope = length(vec2f(dpdx(level), dpdy(level)));
  let line = 0.6 * saturate(1.0 - abs(fract(level) - 0.5) / (slope + 1e-20));
  return vec4f(mix(fill, vec3f(view.lineShade), line), 1.0);
}
