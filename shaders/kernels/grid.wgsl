// A row of the state is five planes of vec4f, each with all of the row's nodes in order. Threads
// on neighbouring nodes then read neighbouring addresses, and a halo row is one run of bytes.
const NO_ROW = 0xffffffffu;
const LAST_AXIS = DIMENSIONS - 1u;

struct Cell {
  column: u32,
  row: u32,
}

struct Neighbour {
  // At a boundary of the domain, the cell itself.
  cell: Cell,
  exists: bool,
}

// Dispatches of more than 65535 workgroups are folded into a second dimension.
fn groupNumber(group: vec3u, groups: vec3u) -> u32 {
  return group.x + group.y * groups.x;
}

fn cellOf(element: u32) -> Cell {
  let row = element / params.rowElements;
  return Cell(element - row * params.rowElements, row);
}

fn elementOf(cell: Cell) -> u32 {
  return cell.row * params.rowElements + cell.column;
}

fn planeStride() -> u32 {
  return params.rowElements * NODES;
}

// Where the cell's first node is in the first plane.
fn addressOf(cell: Cell) -> u32 {
  return (cell.row * PLANES * params.rowElements + cell.column) * NODES;
}

// Where a mirror holds the vec4f at an address. Sampling needs none of textureLoad's bounds checks.
fn texelCentre(at: u32) -> vec2f {
  let x = at & (MIRROR_WIDTH - 1u);
  let centre = vec2f(vec2i(vec2u(x, at - x))) + vec2f(0.5, 0.5 * f32(MIRROR_WIDTH));
  return centre * vec2f(1.0 / f32(MIRROR_WIDTH), params.overTexels);
}

fn nodeStride(axis: u32) -> u32 {
  return select(ORDER, 1u, axis == 0u);
}

fn nodeIndex(node: u32, axis: u32) -> u32 {
  return select(node / ORDER, node % ORDER, axis == 0u);
}

// `faces` has bit 2·axis + side set for each face of the domain that is of some kind.
fn isFace(faces: u32, axis: u32, side: u32) -> bool {
  return (faces & (1u << (2u * axis + side))) != 0u;
}

fn neighbourOf(cell: Cell, axis: u32, side: u32) -> Neighbour {
  let high = side == 1u;
  if (axis == LAST_AXIS) {
    let atEdge = cell.row == select(1u, params.rows, high);
    let outer = select(params.outerRows.x, params.outerRows.y, high);
    let row = select(cell.row + 2u * side - 1u, outer, atEdge);
    return Neighbour(Cell(cell.column, select(row, cell.row, row == NO_ROW)), row != NO_ROW);
  }
  let last = params.rowElements - 1u;
  let atEdge = cell.column == select(0u, last, high);
  let closed = isFace(WALL_FACES | OUTFLOW_FACES, 0u, 0u);
  let outer = select(last - cell.column, cell.column, closed);
  let column = select(cell.column + 2u * side - 1u, outer, atEdge);
  return Neighbour(Cell(column, cell.row), !(closed & atEdge));
}

// The channels of the host's FixedData: the background charge, then each axis's walls.
fn fixedAt(cell: Cell, node: u32, channel: u32) -> f32 {
#if ${FIXED_CHANNELS}
  return fixedData[(elementOf(cell) * NODES + node) * FIXED_CHANNELS + channel];
#else
  return 0.0;
#endif
}

fn backgroundCharge(cell: Cell, node: u32) -> f32 {
#if ${BACKGROUND}
  return fixedAt(cell, node, 0u);
#else
  return 0.0;
#endif
}

// The normal field that a wall across this axis holds at a node. Off the walls it is 0.
fn heldField(cell: Cell, node: u32, axis: u32) -> f32 {
  if (((HELD_AXES >> axis) & 1u) == 0u) {
    return 0.0;
  }
  return fixedAt(cell, node, FIXED_CHANNELS - countOneBits(HELD_AXES >> axis));
}

// The planes hold the host's 20 numbers a node, four at a time.
fn unpack(a: vec4f, b: vec4f, c: vec4f, d: vec4f, e: vec4f) -> Node {
  let momentum = EachVector(a.y, b.w, a.z, c.x, a.w, c.y);
  let u = Conserved(Each(a.x, b.z), momentum, Each(b.x, c.z), vec4f(d.xyz, e.w), vec4f(d.w, e.xyz));
  return Node(u, Each(b.y, c.w));
}

fn pack(node: Node) -> array<vec4f, PLANES> {
  let u = node.u;
  let m = u.momentum;
  return array(
    vec4f(u.mass.x, m[0].x, m[1].x, m[2].x),
    vec4f(u.tau.x, node.p.x, u.mass.y, m[0].y),
    vec4f(m[1].y, m[2].y, u.tau.y, node.p.y),
    vec4f(u.b.xyz, u.e.x),
    vec4f(u.e.yzw, u.b.w),
  );
}
