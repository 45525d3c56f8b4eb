import { FixedData } from "../../case/initial/fixed.ts";
import { DriveCode } from "./source/drive-code.ts";
import type { Resident } from "./resident.ts";
import { scaleCount } from "./slabs.ts";

/** Fills each slab's `fixedData`, which shaders/grid/grid.wgsl reads. */
export function writeFixedData({ problem, commands, slabs, grid, units }: Resident): void {
  const fixed = FixedData.of(problem);
  const channelUnits = Array<number>(fixed.channels).fill(units.field);
  if (problem.background) channelUnits[fixed.backgroundChannel] = units.charge;
  DriveCode.of(problem, units.precision).host.placeUnits.forEach(
    (unit, i) => (channelUnits[fixed.firstPlaceChannel + i] = unit),
  );
  for (const slab of slabs) {
    const { fixedData } = slab.buffers;
    if (grid.isRefined) {
      const scales = grid.axes.flatMap(({ cells }, axis) => {
        const { first, count } =
          axis === grid.dimensions - 1 ? slab.withHalo : { first: 0, count: cells };
        return Array.from(
          { length: count },
          (_, i) => (2 * units.length) / grid.width(axis, first + i),
        );
      });
      commands.write(fixedData, 0, new units.Numbers(scales));
    }
    for (const rows of fixed.channels > 0 ? grid.bands(slab.rows) : []) {
      const values = new units.Numbers(
        fixed.values(rows).map((value, i) => value / channelUnits[i % fixed.channels]),
      );
      const before = (rows.first - slab.withHalo.first) * grid.rowNodes * fixed.channels;
      commands.write(fixedData, 4 * (scaleCount(grid, slab.rows.count) + before), values);
    }
  }
}
