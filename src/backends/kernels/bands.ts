// Bands of the state, on their way between the host and the slabs.
import type { Rows } from "../../dg/grid.ts";
import type { Band, SolverInfo } from "../../dg/solver.ts";
import { NODE_SIZE } from "../../physics/layout.ts";
import type { Nodes } from "../../physics/layout.ts";
import { borrow, giveBack } from "../../support/buffer-pool.ts";
import { fromPlanes, toPlanes } from "./planes.ts";
import type { DeviceBuffer, Span } from "./processor.ts";
import { slabsOf } from "./resident.ts";
import type { Resident } from "./resident.ts";
import type { SlabState } from "./slabs.ts";
import type { Units } from "./units.ts";

export function writeBand(resident: Resident, register: number, band: Band): void {
  const { commands, grid, units } = resident;
  let { nodes } = band;
  if (units.precision === "f32") {
    units.checkFits(nodes);
    nodes = new Float32Array(borrow(4 * nodes.length), 0, nodes.length);
    toPlanes(grid, band.nodes, units.node, nodes);
  }
  const current = band.current && regrouped(band.current, 3, 4, 1 / units.charge, units.Numbers);
  for (const [slab, rows] of slabsOf(resident, band)) {
    const put = (buffer: DeviceBuffer, values: Nodes, bytes?: number): void => {
      const perRow = values.length / band.count;
      const from = (rows.first - band.first) * perRow;
      commands.write(
        buffer,
        slab.span(buffer, rows, bytes).offset,
        values.subarray(from, from + rows.count * perRow),
      );
    };
    put(slab.registers[register], nodes);
    put(slab.buffers.activity, band.activity);
    if (current) put(slab.buffers.impulses, current, slab.planeBytes);
    slab.hasCurrent = current !== undefined;
  }
  if (nodes !== band.nodes) giveBack(nodes.buffer);
}

/** From a register, or from the held copy. */
export function readBand(
  resident: Resident,
  source: number | "held",
  { first, count }: Rows,
  storage: SolverInfo["storage"],
): Promise<Band> {
  const { commands, grid, units } = resident;
  const length = count * grid.rowNodes * NODE_SIZE;
  const parts = slabsOf(resident, { first, count });
  const spansOf = (part: keyof SlabState): Span[] =>
    parts.flatMap(([slab, rows]) => {
      const buffer = slab.stateIn(source)[part];
      const bytes = part === "current" ? slab.planeBytes : undefined;
      return buffer ? [slab.span(buffer, rows, bytes)] : [];
    });
  const spans = [...spansOf("nodes"), ...spansOf("activity"), ...spansOf("current")];
  return commands.readWith(spans, (bytes) => {
    const numbers = new units.Numbers(bytes);
    const Stored = storage === "f32" ? Float32Array : Float64Array;
    const end = length + count * grid.rowElements;
    const activity = new Float32Array(numbers.subarray(length, end));
    const current =
      numbers.length > end
        ? regrouped(numbers.subarray(end), 4, 3, units.charge, Stored)
        : undefined;
    // The CPU's bytes are a copy, and in the host's order.
    if (numbers instanceof Float64Array)
      return { first, count, nodes: numbers.subarray(0, length), activity, current };
    const nodes = new Stored(borrow(length * Stored.BYTES_PER_ELEMENT), 0, length);
    return { first, count, nodes: fromPlanes(grid, numbers, units.node, nodes), activity, current };
  });
}

/** Three-vectors that lie `from` numbers apart, scaled and laid `to` apart. */
function regrouped(
  vectors: Nodes,
  from: number,
  to: number,
  factor: number,
  Numbers: Units["Numbers"],
): Nodes {
  const result = new Numbers((vectors.length / from) * to);
  for (let i = 0; i * from < vectors.length; i++)
    for (let k = 0; k < 3; k++) result[i * to + k] = factor * vectors[i * from + k];
  return result;
}
