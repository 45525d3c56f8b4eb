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
import type { Slab } from "./slabs.ts";

export function writeBand(resident: Resident, register: number, band: Band): void {
  const { commands, grid, units } = resident;
  let { nodes } = band;
  if (units.precision === "f32") {
    units.checkFits(nodes);
    nodes = new Float32Array(borrow(4 * nodes.length), 0, nodes.length);
    toPlanes(grid, band.nodes, units.node, nodes);
  }
  for (const [slab, rows] of slabsOf(resident, band)) {
    const put = (buffer: DeviceBuffer, values: Nodes): void => {
      const perRow = values.length / band.count;
      const from = (rows.first - band.first) * perRow;
      commands.write(
        buffer,
        slab.span(buffer, rows).offset,
        values.subarray(from, from + rows.count * perRow),
      );
    };
    put(slab.registers[register], nodes);
    put(slab.buffers.activity, band.activity);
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
  const spansOf = (bufferOf: (slab: Slab) => DeviceBuffer): Span[] =>
    parts.map(([slab, rows]) => slab.span(bufferOf(slab), rows));
  const spans = [
    ...spansOf((slab) => (source === "held" ? slab.held[0] : slab.registers[source])),
    ...spansOf((slab) => (source === "held" ? slab.held[1] : slab.buffers.activity)),
  ];
  return commands.readWith(spans, (bytes) => {
    const numbers = new units.Numbers(bytes);
    const activity = new Float32Array(numbers.subarray(length));
    // The CPU's bytes are a copy, and in the host's order.
    if (numbers instanceof Float64Array)
      return { first, count, nodes: numbers.subarray(0, length), activity };
    const Stored = storage === "f32" ? Float32Array : Float64Array;
    const nodes = new Stored(borrow(length * Stored.BYTES_PER_ELEMENT), 0, length);
    return { first, count, nodes: fromPlanes(grid, numbers, units.node, nodes), activity };
  });
}
