import type { Grid, Rows } from "../scheme/grid.ts";
import type { Partition } from "../scheme/solver.ts";
import type { Commands } from "./commands.ts";
import type { Slab } from "./slabs.ts";

/** Fills the slabs' halo rows of one register. Work recorded between the two calls overlaps it. */
export interface Halo {
  /** After this, all halo rows are in place except those that `lateRows` need. */
  begin(register: number): void;
  /** The owned rows that must wait for `finish`. */
  readonly lateRows: readonly Rows[];
  finish(register: number): Promise<void>;
}

/** Between slabs on one device: plain copies. */
export function localHalo(
  commands: Commands,
  grid: Grid,
  slabs: readonly Slab[],
  whole: boolean,
): Halo {
  const wraps =
    whole && slabs.length > 1 && grid.axes[grid.dimensions - 1].boundary[0] === "periodic";
  const pairs = slabs
    .slice(wraps ? 0 : 1)
    .map((high) => [slabs.at(slabs.indexOf(high) - 1) as Slab, high]);
  return {
    begin(register) {
      for (const pair of pairs) {
        pair.forEach((from, i) => {
          const to = pair[1 - i];
          const target = to.span(to.registers[register], to.edge(i, 1));
          commands.copy(
            from.span(from.registers[register], from.edge(1 - i, 0)),
            target.buffer,
            target.offset,
          );
        });
      }
    },
    lateRows: [],
    finish: () => Promise.resolve(),
  };
}

/** Adds the neighbouring ranks, whose rows travel through the host in the device's own order. */
export function partitionHalo(
  commands: Commands,
  grid: Grid,
  slabs: readonly Slab[],
  partition: Partition,
): Halo {
  const local = localHalo(commands, grid, slabs, false);
  const ends = [slabs[0], slabs[slabs.length - 1]];
  const edges = ends.map((slab, side) => slab.edge(side, 0));
  let outgoing: Promise<ArrayBuffer>;
  return {
    begin(register) {
      outgoing = commands.read(
        ends.map((slab, side) => slab.span(slab.registers[register], edges[side])),
      );
      outgoing.catch(() => undefined);
      local.begin(register);
    },
    lateRows: partition.rows.count > 1 ? edges : edges.slice(1),
    async finish(register) {
      void commands.submit();
      const rows = new Float32Array(await outgoing);
      partition.send(rows.subarray(0, rows.length / 2), rows.subarray(rows.length / 2));
      (await partition.receive()).forEach((row, side) => {
        const { buffer, offset } = ends[side].span(
          ends[side].registers[register],
          ends[side].edge(side, 1),
        );
        if (row) commands.write(buffer, offset, row as Float32Array);
      });
    },
  };
}
