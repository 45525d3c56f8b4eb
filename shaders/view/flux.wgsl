// Tabulates the flux function A, one thread a column of nodes: −By along the bottom edge, then Bx
// upwards. Slabs run in order, and each goes on from the top of the one below.

fn fieldAt(cell: Cell, node: u32) -> vec4f {
  return loadInput(addressOf(cell) + node).u.b;
}

fn alongBottom(column: u32, i: u32) -> f32 {
  var flux = 0.0;
  for (var passed = 0u; passed <= column; passed++) {
    let upTo = select(ORDER - 1u, i, passed == column);
    for (var k = 0u; k < ORDER; k++) {
      flux -= INTEGRAL[upTo][k] * fieldAt(Cell(passed, 1u), k).y / scaleOf(Cell(passed, 1u), 0u);
    }
  }
  return flux;
}

fn work(item: u32) {
  let column = item / ORDER;
  let i = item % ORDER;
  let bottom = tableIndex(elementOf(Cell(column, 1u)), i);
  var below: f32;
  if (bottom < tableWidth()) {
    below = alongBottom(column, i);
  } else {
    below = table[bottom - tableWidth()];
  }
  for (var row = 1u; row <= params.rows; row++) {
    let cell = Cell(column, row);
    var bx: array<f32, ORDER>;
    #unroll k in 0..ORDER
    bx[k] = fieldAt(cell, i + k * ORDER).x / scaleOf(cell, 1u);
    #endunroll
    var flux = below;
    #unroll j in 0..ORDER
    flux = below;
    #unroll k in 0..ORDER
    flux += INTEGRAL[j][k] * bx[k];
    #endunroll
    table[tableIndex(elementOf(cell), i + j * ORDER)] = flux;
    widenRange(flux);
    #endunroll
    below = flux;
  }
}
